package dev.medallion.conformance.spark;

import org.apache.spark.sql.SparkSession;

/** Runs each argument as SQL, and prints each result on one line as a JSON array of rows. */
public final class RunQueries {
  private RunQueries() {}

  public static void main(String[] queries) {
    SparkSession spark = Sessions.local().getOrCreate();
    try {
      for (String query : queries) {
        System.out.println("[" + String.join(",", spark.sql(query).toJSON().collectAsList()) + "]");
      }
    } finally {
      spark.stop();
    }
  }
}
