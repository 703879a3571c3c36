"""Writes Parquet and then Delta to the store. The second half of the tasks waits until /data/open exists."""

import os
import time

from pyspark.sql import SparkSession, functions

spark = SparkSession.builder.config("spark.databricks.delta.snapshotPartitions", 1).getOrCreate()
gate = "/data/open"


@functions.udf
def labelled(number):
    # Imported here, so that the executor has to find both the package and the wheel.
    from ledger.rules.labels import label

    if number % 1000 == 999 and number > 4000 and not os.path.exists(gate):
        open(f"/data/waiting-{number}", "w").close()
        while not os.path.exists(gate):
            time.sleep(0.2)
    return label(number)


numbers = spark.range(8000, numPartitions=8)
numbers.select(numbers.id.cast("int"), labelled("id").alias("label")).write.parquet("s3a://lake/parquet")

spark.read.parquet("s3a://lake/parquet").coalesce(1).write.format("delta").save("s3a://lake/delta")
spark.sql("DELETE FROM delta.`s3a://lake/delta` WHERE id >= 100")
print("delta:", *spark.read.format("delta").load("s3a://lake/delta").selectExpr("count(*)", "sum(id)").first())
