package dev.medallion.conformance.examples;

import java.io.IOException;
import java.nio.file.Path;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;

/** The files of the taxi and taxi-fleets examples. */
final class TaxiFiles {
  private static final int PASSENGER_COUNT = 3;
  private static final int TIP_AMOUNT = 13;

  private TaxiFiles() {}

  /** Three days of trips, with a few values that do not fit their column. */
  static void writeDays(Path landing) throws IOException {
    TaxiRows rows = new TaxiRows(7, 1_000);
    for (int day = 0; day < 3; day++) {
      List<String> lines = lines(rows, day * rows.tripsPerDay(), rows.tripsPerDay());
      if (day > 0) {
        spoil(lines, 42 * day, PASSENGER_COUNT, "two");
        spoil(lines, 333 * day, TIP_AMOUNT, "n/a");
      }
      TextFiles.write(landing.resolve("trips-2025-03-0" + (day + 1) + ".csv"), lines);
    }
  }

  /** A week of each fleet. The green one has other column names, and no airport fee. */
  static void writeFleets(Path landing) throws IOException, SQLException {
    new TaxiRows(11, 300).write(landing.resolve("yellow/week-1.csv"), 0, 2_100);
    CsvToParquet.write(
        landing.resolve("green/week-1.parquet"),
        lines(new TaxiRows(12, 150), 0, 1_050),
        """
        * exclude (Airport_fee) rename (
            tpep_pickup_datetime as lpep_pickup_datetime,
            tpep_dropoff_datetime as lpep_dropoff_datetime),
        case when DOLocationID % 9 = 0 then 2 else 1 end as trip_type
        """);
  }

  private static List<String> lines(TaxiRows rows, int first, int count) {
    StringBuilder text = new StringBuilder(TaxiRows.HEADER).append('\n');
    IntStream.range(first, first + count).forEach(number -> rows.append(number, text));
    return new ArrayList<>(text.toString().lines().toList());
  }

  private static void spoil(List<String> lines, int row, int column, String value) {
    String[] fields = lines.get(row).split(",", -1);
    fields[column] = value;
    lines.set(row, String.join(",", fields));
  }
}
