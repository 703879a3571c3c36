"""Sums the orders whose id leaves the day of the month when divided by 31. It starts once GATE_DIR/open exists."""

import os
import sys
import time

from pyspark.sql import SparkSession
from pyspark.sql.functions import count, lit, sum as total

day, source, target, gate = sys.argv[1:]
spark = SparkSession.builder.getOrCreate()
open(os.path.join(gate, day), "w").close()
while not os.path.exists(os.path.join(gate, "open")):
    time.sleep(0.2)
orders = spark.read.csv(source, header=True, schema="id LONG, region STRING, cents LONG")
of_day = orders.where(orders.id % 31 == int(day[-2:]))
of_day.agg(lit(day).alias("region"), count("*").alias("orders"), total("cents").alias("cents")).write.parquet(target)
