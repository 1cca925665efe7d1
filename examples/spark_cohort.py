"""Finds the densest regions of every sample and chromosome of a cohort, on Spark.

The input is Parquet with the columns sample, chrom, start, end and value. Spark hands each worker
whole groups as Arrow tables, and a DuckDB inside the worker searches them.
"""

import argparse

import max_density
import pyarrow as pa
from pyspark.sql import DataFrame, SparkSession

SEARCH = """
    FROM max_density.regions('rows', start, "end", value, $wmin, $wmax, k := $k,
                             group_by := ['sample', 'chrom'])"""
PICKS = """sample string, chrom string, start long, end long,
           total double, width long, density double, rank long"""


def densest_regions(coverage: DataFrame, wmin: int, wmax: int, k: int) -> DataFrame:
    def search(rows: pa.Table) -> pa.Table:
        # One thread, as Spark already runs a task on each core.
        with max_density.connect(config={"threads": 1}) as con:
            con.register("rows", rows)
            return con.execute(SEARCH, {"wmin": wmin, "wmax": wmax, "k": k}).to_arrow_table()

    # Spark reads a partition such as chrom=22 as a number.
    names = {name: coverage[name].cast("string") for name in ("sample", "chrom")}
    return coverage.withColumns(names).groupBy(*names).applyInArrow(search, PICKS)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("coverage", help="the Parquet folder to read")
    parser.add_argument("picks", help="the Parquet folder to write")
    parser.add_argument("--wmin", type=int, default=200)
    parser.add_argument("--wmax", type=int, default=2000)
    parser.add_argument("-k", type=int, default=5)
    args = parser.parse_args()

    spark = SparkSession.builder.appName("max_density").getOrCreate()
    coverage = spark.read.parquet(args.coverage)
    densest_regions(coverage, args.wmin, args.wmax, args.k).write.parquet(args.picks)
    spark.stop()


if __name__ == "__main__":
    main()
