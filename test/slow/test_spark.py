"""The Spark examples, on two worker processes on loopback, equal one DuckDB. `make test-spark`."""

import json
import os
import sys
from pathlib import Path

import pyspark
from host import run

COHORT = """
    CREATE TABLE cohort AS
    SELECT 's' || s AS sample, c::VARCHAR AS chrom, i * 10 AS start, i * 10 + 5 + i % 6 AS "end",
           hash(s, c, i) % 1000 / 7 AS value
    FROM range(4) samples(s), range(20, 23) chromosomes(c), range(50000) runs(i)"""
SEARCH = """
    FROM max_density.regions('cohort', start, "end", value, 200, 2000, k := 5,
                             group_by := ['sample', 'chrom'])"""
# Reads of 200 bases all over two chromosomes, and for a sample also at 20 sites of each.
READS = """
    CREATE OR REPLACE VIEW reads AS
    SELECT 'chr' || 1 + i % 2 AS chrom, start + 200 AS "end", start
    FROM (
        SELECT i, if(i < {bound}, i // 2 % 20 * 50_000 + 9000 + hash(i, {seed}) % 100,
                     hash(i, {seed}) % 1_000_000)::BIGINT AS start
        FROM range(40_000) r(i)
    )"""


def executors_of_last_stage(event_log):
    events = map(json.loads, event_log.read_text().splitlines())
    tasks = [event for event in events if event["Event"] == "SparkListenerTaskEnd"]
    last = max(task["Stage ID"] for task in tasks)
    return {task["Task Info"]["Executor ID"] for task in tasks if task["Stage ID"] == last}


def run_on_two_workers(events, *script):
    events.mkdir()
    settings = {
        "spark.ui.enabled": "false",
        "spark.sql.shuffle.partitions": "6",
        "spark.sql.adaptive.enabled": "false",
        "spark.scheduler.minRegisteredResourcesRatio": "1",
        "spark.cores.max": "2",
        "spark.eventLog.enabled": "true",
        "spark.eventLog.compress": "false",
        "spark.eventLog.rolling.enabled": "false",
        "spark.eventLog.dir": events,
    }
    home = Path(pyspark.__file__).parent
    environment = os.environ | {
        "SPARK_HOME": str(home),
        "SPARK_LOCAL_IP": "127.0.0.1",
        "SPARK_LOCAL_HOSTNAME": "127.0.0.1",
        "PYSPARK_PYTHON": sys.executable,
    }
    submit = [home / "bin/spark-submit", "--master", "local-cluster[2,1,1024]"]
    submit += [f"--conf={name}={value}" for name, value in settings.items()]
    run(*submit, *script, env=environment, timeout=600)
    (event_log,) = events.glob("app-*")
    assert len(executors_of_last_stage(event_log)) == 2


def test_spark_equals_duckdb(con, tmp_path):
    coverage, picks = tmp_path / "coverage", tmp_path / "picks"
    con.execute(COHORT)
    con.table("cohort").write_parquet(str(coverage), partition_by=["sample", "chrom"])

    run_on_two_workers(tmp_path / "events", "examples/spark_cohort.py", coverage, picks)

    expected = sorted(con.execute(SEARCH).fetchall())
    assert len(expected) == 4 * 3 * 5
    assert sorted(con.read_parquet(str(picks / "*.parquet")).fetchall()) == expected


def test_call_peaks_by_sample(con, tmp_path):
    control, peaks = tmp_path / "control.bedGraph", tmp_path / "peaks"
    samples = [tmp_path / f"sample{number}.bedGraph" for number in range(4)]
    for seed, path in enumerate([control, *samples]):
        con.execute(READS.format(seed=seed, bound=0 if path == control else 4000))
        track = con.sql("FROM max_density.pileup('reads') ORDER BY ALL")
        track.write_csv(str(path), sep="\t", header=False)

    script = ["examples/spark_call_peaks.py", peaks, *samples, "--control", control]
    run_on_two_workers(tmp_path / "events", *script)

    call = "FROM max_density.call_peaks(?, control := ?)"
    expected = con.execute(call, [str(tmp_path / "sample*.bedGraph"), str(control)]).fetchall()
    assert len(expected) >= 4 * 2 * 20
    assert sorted(con.read_parquet(str(peaks / "*.parquet")).fetchall()) == sorted(expected)
