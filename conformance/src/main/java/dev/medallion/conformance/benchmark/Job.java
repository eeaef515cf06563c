package dev.medallion.conformance.benchmark;

import dev.medallion.conformance.examples.TaxiRows;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.stream.Collectors;

/** The job's columns and rules, for Medallion and for DuckDB. Spark's are in its TaxiJob. */
final class Job {
  static final String BRONZE = "bronze/yellow";
  static final String SILVER = "silver/trips";
  static final String GOLD = "gold/speed_bins";

  private Job() {}

  /** Each column as {@code pattern} spells a name and a type, joined by commas. */
  static String columns(String pattern) {
    return Arrays.stream(TaxiRows.HEADER.strip().split(",", -1))
        .map(name -> pattern.formatted(name, type(name)))
        .collect(Collectors.joining(", "));
  }

  static String pipeline(String format) {
    return """
        name: bench
        bronze:
          yellow: {path: landing, format: %s, schema: {%s}}
        silver:
          trips:
            from: bronze.yellow
            dedup: all
            columns:
              minutes: (unix_timestamp(tpep_dropoff_datetime) - unix_timestamp(tpep_pickup_datetime)) / 60
              average_speed: trip_distance / (minutes / 60)
              speed_bin: cast(floor(average_speed / 10) * 10 as int)
            where: trip_distance > 0 and minutes > 0 and average_speed between 1 and 100
        gold:
          speed_bins:
            from: silver.trips
            group_by: [passenger_count, speed_bin]
            measures: {total_trips: count(*), avg_fare_amount: avg(fare_amount), total_tip_amount: sum(tip_amount)}
        """
        .formatted(format, columns("%s: %s"));
  }

  static String bronzeSql(Path files) {
    return "from read_csv(%s, header = true, columns = {%s})"
        .formatted(Duck.quote(files), columns("'%s': '%s'"));
  }

  static String silverSql(String bronze) {
    return """
        select *, epoch(tpep_dropoff_datetime - tpep_pickup_datetime) / 60 as minutes,
          trip_distance / (minutes / 60) as average_speed,
          try_cast(floor(average_speed / 10) * 10 as int) as speed_bin
        from (select distinct * from (%s))
        where trip_distance > 0 and minutes > 0 and average_speed between 1 and 100"""
        .formatted(bronze);
  }

  static String goldSql(String silver) {
    return """
        select passenger_count, speed_bin, count(*) as total_trips, avg(fare_amount) as avg_fare_amount,
          sum(tip_amount) as total_tip_amount from (%s) group by all"""
        .formatted(silver);
  }

  private static String type(String column) {
    if (column.endsWith("_datetime")) {
      return "timestamp";
    }
    return switch (column) {
      case "VendorID", "PULocationID", "DOLocationID", "payment_type" -> "int";
      case "store_and_fwd_flag" -> "string";
      default -> "double";
    };
  }
}
