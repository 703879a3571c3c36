"""Totals a CSV file of orders by region, and writes the totals as Parquet.

Usage: rollup.py [ORDERS_CSV OUTPUT_DIR]. Without arguments it totals made-up orders and only prints them.
"""

import sys

from pyspark.sql import SparkSession, functions as f

spark = SparkSession.builder.getOrCreate()

if len(sys.argv) > 1:
    orders = spark.read.csv(sys.argv[1], header=True, schema="id LONG, region STRING, cents LONG")
else:
    orders = spark.range(1_000_000).selectExpr("id", "concat('region-', id % 5) AS region", "id % 997 AS cents")

totals = orders.groupBy("region").agg(f.count("*").alias("orders"), f.sum("cents").alias("cents"))

if len(sys.argv) > 1:
    totals.write.mode("overwrite").parquet(sys.argv[2])
else:
    totals.orderBy("region").show()

spark.stop()
