import org.apache.spark.sql.connect.SparkSession;

/** Runs a query on a Spark Connect server, and prints its one value. */
public final class ConnectClient {
  public static void main(String[] args) {
    SparkSession spark = SparkSession.builder().remote(args[0]).create();
    System.out.println("RESULT " + spark.sql(args[1]).collectAsList().get(0).get(0));
    System.exit(0);
  }
}
