"""Prints the regions with the highest totals. Usage: report.py TOTALS_DIR HOW_MANY"""

import sys

from pyspark.sql import SparkSession, functions as f

totals, how_many = sys.argv[1:]
spark = SparkSession.builder.getOrCreate()
for place, row in enumerate(spark.read.parquet(totals).orderBy(f.desc("cents")).take(int(how_many)), start=1):
    print(f"Place {place}: {row.region} with {row.cents} cents", flush=True)
spark.stop()
