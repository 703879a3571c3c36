"""Copies the numbers in /data/in to /data/out, tagged with its argument, and notes its life in /data/journal."""

import fcntl
import os
import sys

from pyspark.sql import SparkSession, functions as f


def note(line):
    with open("/data/journal", "a") as journal:
        print(line, file=journal)


# Held for as long as this process lives, so a second driver would find it taken.
lock = open("/data/lock", "w")
try:
    fcntl.flock(lock, fcntl.LOCK_EX | fcntl.LOCK_NB)
except BlockingIOError:
    note("overlap")

spark = SparkSession.builder.getOrCreate()
note(f"start {spark.sparkContext.applicationId} {os.environ['SPARK_APPLICATION_ID']}")
numbers = spark.readStream.schema("n LONG").csv("/data/in").withColumn("version", f.lit(sys.argv[1]))
query = numbers.coalesce(1).writeStream.queryName("copy").format("json").option("path", "/data/out").start()
while not query.awaitTermination(0.5):
    if os.path.exists(os.environ["OPENFLOW_STOP_FILE"]):
        query.stop()
        note("drained")
