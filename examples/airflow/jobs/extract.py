"""Makes up a day's orders, in place of reading them from a shop. Usage: extract.py DAY OUTPUT_DIR"""

import sys
from datetime import date

from pyspark.sql import SparkSession

day, output = sys.argv[1:]
spark = SparkSession.builder.getOrCreate()
count = 100 * date.fromisoformat(day).day
orders = spark.range(count).selectExpr("id", "concat('region-', id % 5) AS region", "id % 997 AS cents")
orders.write.mode("overwrite").parquet(output)
print(f"Extracted {count} orders of {day}", flush=True)
spark.stop()
