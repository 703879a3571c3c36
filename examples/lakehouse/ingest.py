"""Appends the JSON records of the topic `orders` to an Iceberg table, each exactly once."""

from pyspark.sql import SparkSession, functions

ORDER = "id BIGINT, day DATE, region STRING, cents BIGINT"

spark = SparkSession.builder.getOrCreate()
spark.sql(f"CREATE TABLE IF NOT EXISTS lake.sales.orders ({ORDER}) USING iceberg")

# The brokers' address, TLS and the login come from the Kafka mixin.
prefix = "spark.connections.kafka."
kafka = {key[len(prefix) :]: value for key, value in spark.sparkContext.getConf().getAll() if key.startswith(prefix)}

records = (
    spark.readStream.format("kafka")
    .options(**kafka, subscribe="orders", startingOffsets="earliest", maxOffsetsPerTrigger=5000)
    .load()
)
orders = records.select(functions.from_json(records.value.cast("string"), ORDER).alias("order")).select("order.*")

# The query's name is what finds its checkpoint again after a restart.
orders.writeStream.queryName("orders").trigger(processingTime="10 seconds").toTable("lake.sales.orders").awaitTermination()
