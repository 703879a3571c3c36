"""The rollup, with tasks that leave a mark in GATE_DIR and then wait for the file GATE_DIR/open."""

import os
import socket
import sys
import time

from pyspark.sql import SparkSession

source, target, gate = sys.argv[1:]


def wait_at_gate(rows):
    open(os.path.join(gate, socket.gethostname()), "w").close()
    while not os.path.exists(os.path.join(gate, "open")):
        time.sleep(0.2)
    return rows


spark = SparkSession.builder.getOrCreate()
orders = spark.read.csv(source, header=True, schema="id LONG, region STRING, cents LONG").rdd
# The gate comes after a shuffle, so a lost executor takes finished work with it.
totals = (
    orders.map(lambda order: (order.region, (1, order.cents)))
    .partitionBy(4)
    .mapPartitions(wait_at_gate)
    .reduceByKey(lambda a, b: (a[0] + b[0], a[1] + b[1]), 1)
    .map(lambda total: (total[0], *total[1]))
)
spark.createDataFrame(totals, "region STRING, orders LONG, cents LONG").write.mode("overwrite").parquet(target)
