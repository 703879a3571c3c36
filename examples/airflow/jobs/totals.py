"""Totals a day's orders by region. Usage: totals.py ORDERS_DIR OUTPUT_DIR"""

import sys

from pyspark.sql import SparkSession, functions as f

orders, output = sys.argv[1:]
spark = SparkSession.builder.getOrCreate()
totals = spark.read.parquet(orders).groupBy("region").agg(f.sum("cents").alias("cents"))
totals.write.mode("overwrite").parquet(output)
print(f"Wrote the totals to {output}", flush=True)
spark.stop()
