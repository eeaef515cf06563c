package dev.medallion.conformance.spark;

import static org.apache.spark.sql.functions.col;
import static org.apache.spark.sql.functions.current_timestamp;
import static org.apache.spark.sql.functions.row_number;

import io.delta.tables.DeltaTable;
import java.nio.file.Path;
import java.util.concurrent.TimeoutException;
import org.apache.spark.api.java.function.VoidFunction2;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.expressions.Window;
import org.apache.spark.sql.streaming.DataStreamWriter;
import org.apache.spark.sql.streaming.StreamingQuery;
import org.apache.spark.sql.streaming.StreamingQueryException;
import org.apache.spark.sql.streaming.Trigger;

/**
 * The benchmark's change feed: a stream from the folder "landing" to bronze, and one that merges
 * each key's newest row into silver. Arguments: once or continuous, whether silver has deletion
 * vectors, and the columns as DDL. The one argument "export" writes silver's rows to the folder
 * "export" as plain Parquet, for a judge that cannot read deletion vectors.
 */
public final class ChangesJob {
  private static final String BRONZE = absolute("lake/bronze/changes");
  private static final String SILVER = absolute("lake/silver/accounts");

  private final SparkSession spark = Sessions.local().master("local[2]").getOrCreate();

  private ChangesJob() {}

  public static void main(String[] arguments) throws TimeoutException, StreamingQueryException {
    ChangesJob job = new ChangesJob();
    if (arguments[0].equals("export")) {
      job.spark.read().format("delta").load(SILVER).write().parquet(absolute("export"));
    } else {
      job.run(arguments[0].equals("once"), arguments[1], arguments[2]);
    }
    job.spark.stop();
  }

  private void run(boolean once, String deletionVectors, String columns)
      throws TimeoutException, StreamingQueryException {
    Dataset<Row> files =
        spark
            .readStream()
            .option("header", true)
            .schema(columns)
            .csv(absolute("landing"))
            .withColumn("_source_file", col("_metadata.file_name"))
            .withColumn("_ingested_at", current_timestamp());
    catchUp(files.writeStream().format("delta").option("path", BRONZE), "bronze", once);

    DeltaTable silver =
        DeltaTable.createIfNotExists(spark)
            .location(SILVER)
            .addColumns(files.schema())
            .property("delta.enableDeletionVectors", deletionVectors)
            .execute();
    VoidFunction2<Dataset<Row>, Long> merge = (batch, number) -> merge(batch, silver);
    catchUp(
        spark.readStream().format("delta").load(BRONZE).writeStream().foreachBatch(merge),
        "silver",
        once);
    if (!once) {
      spark.streams().awaitAnyTermination();
    }
  }

  private static void merge(Dataset<Row> changes, DeltaTable silver) {
    Dataset<Row> newest =
        changes
            .withColumn(
                "place", row_number().over(Window.partitionBy("id").orderBy(col("version").desc())))
            .where("place = 1")
            .drop("place");
    silver
        .as("old")
        .merge(newest.as("new"), "old.id = new.id")
        .whenMatched("new.version > old.version and new.op = 'delete'")
        .delete()
        .whenMatched("new.version > old.version")
        .updateAll()
        .whenNotMatched("new.op != 'delete'")
        .insertAll()
        .execute();
  }

  /** Returns when the stream has written what is there now. */
  private static void catchUp(DataStreamWriter<Row> writer, String name, boolean once)
      throws TimeoutException, StreamingQueryException {
    writer.option("checkpointLocation", absolute("checkpoints/" + name));
    StreamingQuery stream = (once ? writer.trigger(Trigger.AvailableNow()) : writer).start();
    if (once) {
      stream.awaitTermination();
    } else {
      stream.processAllAvailable();
    }
  }

  private static String absolute(String path) {
    return Path.of(path).toAbsolutePath().toString();
  }
}
