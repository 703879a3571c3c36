import static org.apache.spark.sql.functions.count;
import static org.apache.spark.sql.functions.sum;

import org.apache.spark.api.java.function.FilterFunction;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;

/** The rollup on the JVM. Its filter is this jar's own code, so executors must have been given the jar. */
public final class Rollup {
  public static void main(String[] args) {
    SparkSession spark = SparkSession.builder().getOrCreate();
    spark.read().option("header", true).schema("id LONG, region STRING, cents LONG").csv(args[0])
        .filter((FilterFunction<Row>) order -> order.getLong(0) >= 0)
        .groupBy("region")
        .agg(count("*").as("orders"), sum("cents").as("cents"))
        .write().mode("overwrite").parquet(args[1]);
  }
}
