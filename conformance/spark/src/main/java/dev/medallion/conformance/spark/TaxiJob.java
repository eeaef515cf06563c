package dev.medallion.conformance.spark;

import static org.apache.spark.sql.functions.col;
import static org.apache.spark.sql.functions.current_timestamp;
import static org.apache.spark.sql.functions.expr;

import java.nio.file.Path;
import java.util.concurrent.TimeoutException;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.streaming.DataStreamWriter;
import org.apache.spark.sql.streaming.StreamingQueryException;
import org.apache.spark.sql.streaming.Trigger;
import org.apache.spark.sql.types.StructType;

/**
 * The benchmark's job as Structured Streaming: from the folder "landing" to Delta tables in "lake".
 * Arguments: once or continuous, csv or parquet, the state store's class, and the columns as DDL.
 */
public final class TaxiJob {
  private final boolean once;

  private TaxiJob(boolean once) {
    this.once = once;
  }

  public static void main(String[] arguments) throws TimeoutException, StreamingQueryException {
    TaxiJob job = new TaxiJob(arguments[0].equals("once"));
    StructType columns = StructType.fromDDL(arguments[3]);
    SparkSession spark =
        Sessions.local()
            .master("local[2]")
            .config("spark.sql.streaming.stateStore.providerClass", arguments[2])
            .getOrCreate();
    String landing = absolute("landing");

    job.write(
        "bronze/yellow",
        "append",
        spark
            .readStream()
            .format(arguments[1])
            .option("header", true)
            .schema(columns)
            .load(landing)
            .withColumn("_source_file", col("_metadata.file_name"))
            .withColumn("_ingested_at", current_timestamp()));
    job.write(
        "silver/trips",
        "append",
        read(spark, "bronze/yellow")
            .dropDuplicates(columns.fieldNames())
            .withColumn(
                "minutes",
                expr(
                    "(unix_timestamp(tpep_dropoff_datetime) - unix_timestamp(tpep_pickup_datetime)) / 60"))
            .withColumn("average_speed", expr("trip_distance / (minutes / 60)"))
            .withColumn("speed_bin", expr("cast(floor(average_speed / 10) * 10 as int)"))
            .where("trip_distance > 0 and minutes > 0 and average_speed between 1 and 100"));
    job.write(
        "gold/speed_bins",
        "complete",
        read(spark, "silver/trips")
            .groupBy("passenger_count", "speed_bin")
            .agg(
                expr("count(*) as total_trips"),
                expr("avg(fare_amount) as avg_fare_amount"),
                expr("sum(tip_amount) as total_tip_amount")));
    if (!job.once) {
      spark.streams().awaitAnyTermination();
    }
    spark.stop();
  }

  private static Dataset<Row> read(SparkSession spark, String table) {
    return spark.readStream().format("delta").load(absolute("lake/" + table));
  }

  /** Returns when the table exists and holds what is there now. */
  private void write(String table, String mode, Dataset<Row> rows)
      throws TimeoutException, StreamingQueryException {
    DataStreamWriter<Row> writer =
        rows.writeStream()
            .format("delta")
            .outputMode(mode)
            .option("checkpointLocation", absolute("checkpoints/" + table));
    String path = absolute("lake/" + table);
    if (once) {
      writer.trigger(Trigger.AvailableNow()).start(path).awaitTermination();
    } else {
      writer.start(path).processAllAvailable();
    }
  }

  private static String absolute(String path) {
    return Path.of(path).toAbsolutePath().toString();
  }
}
