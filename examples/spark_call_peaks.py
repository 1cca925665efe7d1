"""Calls the peaks of every sample of a cohort, on Spark.

Spark deals out the files' names, so it moves no coverage. A DuckDB inside the worker reads each
file itself, and spills what does not fit its memory limit.
"""

import argparse
from collections.abc import Iterator
from tempfile import TemporaryDirectory

import max_density
import pyarrow as pa
from pyspark.sql import DataFrame, SparkSession

CALL = """
    SELECT $path AS filename, chrom, start, "end", summit, density, fold, surprise, q, rank
    FROM max_density.call_peaks($path, control := $control, broad := $broad)"""
PEAKS = """filename string, chrom string, start long, end long, summit long,
           density double, fold double, surprise double, q double, rank long"""


def call_peaks(paths: DataFrame, control: str | None, broad: bool, memory: str) -> DataFrame:
    def call(batches: Iterator[pa.RecordBatch]) -> Iterator[pa.RecordBatch]:
        with TemporaryDirectory() as folder:
            # One thread, as Spark already runs a task on each core.
            config = {"threads": 1, "memory_limit": memory, "temp_directory": folder}
            with max_density.connect(config=config) as con:
                for path in (path for batch in batches for path in batch["path"].to_pylist()):
                    peaks = con.sql(CALL, params={"path": path, "control": control, "broad": broad})
                    yield from peaks.to_arrow_reader()

    return paths.mapInArrow(call, PEAKS)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("peaks", help="the Parquet folder to write")
    parser.add_argument("samples", nargs="+", help="a BAM or a track each, as workers reach it")
    parser.add_argument("--control", help="a BAM or a track that serves all samples")
    parser.add_argument("--broad", action="store_true")
    parser.add_argument("--memory-limit", default="1GB", help="DuckDB's, for each task")
    args = parser.parse_args()

    spark = SparkSession.builder.appName("max_density").getOrCreate()
    a_task_each = spark.sparkContext.parallelize(zip(args.samples), len(args.samples))
    paths = spark.createDataFrame(a_task_each, "path string")
    call_peaks(paths, args.control, args.broad, args.memory_limit).write.parquet(args.peaks)
    spark.stop()


if __name__ == "__main__":
    main()
