"""The Spark example, on two worker processes on loopback, equals one DuckDB. `make test-spark`."""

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


def executors_of_last_stage(event_log):
    events = map(json.loads, event_log.read_text().splitlines())
    tasks = [event for event in events if event["Event"] == "SparkListenerTaskEnd"]
    last = max(task["Stage ID"] for task in tasks)
    return {task["Task Info"]["Executor ID"] for task in tasks if task["Stage ID"] == last}


def test_spark_equals_duckdb(con, tmp_path):
    coverage, picks, events = (tmp_path / name for name in ("coverage", "picks", "events"))
    events.mkdir()
    con.execute(COHORT)
    con.table("cohort").write_parquet(str(coverage), partition_by=["sample", "chrom"])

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
    run(*submit, "examples/spark_cohort.py", coverage, picks, env=environment, timeout=600)

    expected = sorted(con.execute(SEARCH).fetchall())
    assert len(expected) == 4 * 3 * 5
    assert sorted(con.read_parquet(str(picks / "*.parquet")).fetchall()) == expected
    (event_log,) = events.glob("app-*")
    assert len(executors_of_last_stage(event_log)) == 2
