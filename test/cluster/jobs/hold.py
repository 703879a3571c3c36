"""Runs until /data/done exists. With an argument, it first keeps that many executors busy until /data/open does."""

import os
import sys
import time

from pyspark import SparkContext


def wait_for(path):
    while not os.path.exists(path):
        time.sleep(0.2)


context = SparkContext()
tasks = int(sys.argv[1]) if len(sys.argv) > 1 else 0
if tasks:
    context.parallelize(range(tasks), tasks).foreach(lambda _: wait_for("/data/open"))
wait_for("/data/done")
context.stop()
