"""Keeps three tasks busy until /data/open exists, then idles until /data/done does."""

import os
import time

from pyspark import SparkContext


def wait_for(path):
    while not os.path.exists(path):
        time.sleep(0.2)


def work(number):
    with open("/scratch/proof", "w") as file:
        file.write("written")
    wait_for("/data/open")
    return number


context = SparkContext()
print("TOTAL", context.parallelize([1, 2, 3], 3).map(work).sum(), flush=True)
wait_for("/data/done")
