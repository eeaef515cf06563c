package dev.medallion.conformance.examples;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.io.Writer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.LocalDate;
import java.util.SplittableRandom;
import java.util.stream.IntStream;

/**
 * Made-up taxi trips as CSV, in the 19 columns of New York's yellow cab files. A row depends only
 * on the seed and its number, so any range can be written alone. Every hundredth row repeats an
 * earlier one, and a few have no passengers, no distance, an absurd distance or a refunded fare.
 *
 * @param tripsPerDay how many consecutive rows fall on one day, from 1 March 2025
 */
public record TaxiRows(long seed, int tripsPerDay) {
  public static final String HEADER =
      "VendorID,tpep_pickup_datetime,tpep_dropoff_datetime,passenger_count,trip_distance,"
          + "RatecodeID,store_and_fwd_flag,PULocationID,DOLocationID,payment_type,fare_amount,"
          + "extra,mta_tax,tip_amount,tolls_amount,improvement_surcharge,total_amount,"
          + "congestion_surcharge,Airport_fee";

  /** A large city's traffic: three million rows are a month. */
  public static final TaxiRows CITY = new TaxiRows(1, 100_000);

  private static final int DAY = 86_400;
  private static final long FIRST_DAY = LocalDate.of(2025, 3, 1).toEpochDay();
  private static final int[] HOURS =
      weighted(
          6, 4, 2, 1, 1, 2, 4, 8, 10, 10, 10, 11, 12, 12, 13, 14, 15, 17, 18, 16, 14, 14, 12, 9);
  private static final int[] PASSENGERS = weighted(1, 72, 15, 5, 3, 2, 2);
  private static final int[] PAYMENT_TYPES = weighted(0, 78, 19, 1, 2);

  /** Writes the header and {@code count} rows, of which the first has the number {@code first}. */
  public void write(Path file, long first, long count) throws IOException {
    Files.createDirectories(file.toAbsolutePath().getParent());
    try (Writer out = Files.newBufferedWriter(file, UTF_8)) {
      StringBuilder text = new StringBuilder(HEADER).append('\n');
      for (long number = first; number < first + count; number++) {
        append(number, text);
        if (text.length() > 1 << 16) {
          out.append(text);
          text.setLength(0);
        }
      }
      out.append(text);
    }
  }

  /** Appends the row with this number, counted from 0, and its line break. */
  public void append(long number, StringBuilder line) {
    // The original is half the input back, where a cache of recent rows cannot find it.
    long trip = number % 100 == 99 ? number / 200 * 100 : number;
    SplittableRandom random = new SplittableRandom((seed << 40) + trip);
    int hour = pick(HOURS, random);
    long pickup = (FIRST_DAY + trip / tripsPerDay) * DAY + hour * 3600L + random.nextInt(3600);
    boolean airport = random.nextInt(100) < 7;
    double miles =
        airport ? 9 + 10 * random.nextDouble() : Math.min(30, scattered(1.7, 0.7, random));
    double speed = scattered(hour < 6 ? 15 : 9.5, 0.28, random) + Math.min(miles, 16);
    int seconds = 45 + (int) (miles / speed * 3600);
    boolean unrecorded = random.nextInt(100) < 3;
    int payment = unrecorded ? 0 : pick(PAYMENT_TYPES, random);

    line.append(random.nextInt(4) == 0 ? 1 : 2).append(',');
    time(pickup, line);
    time(pickup + seconds, line);
    line.append(unrecorded ? "" : pick(PASSENGERS, random) + ".0").append(',');
    int meterFault = random.nextInt(1000);
    hundredths(meterFault < 15 ? 0 : Math.round(miles * (meterFault < 18 ? 40_000 : 100)), line);
    line.append(
        unrecorded ? ",," : airport ? "2.0,N," : random.nextInt(200) == 0 ? "1.0,Y," : "1.0,N,");
    line.append(airport ? 132 : random.nextInt(1, 264)).append(',');
    line.append(random.nextInt(1, 264)).append(',').append(payment).append(',');

    int sign = payment > 2 && random.nextInt(3) == 0 ? -1 : 1;
    long fare = airport ? 7000 : 300 + 70 * Math.round(miles * 4 + seconds / 200.0);
    long extra = hour >= 20 || hour < 6 ? 100 : hour >= 16 ? 250 : 0;
    long tip = payment == 1 ? fare * random.nextInt(10, 31) / 100 : 0;
    long tolls = airport && random.nextBoolean() ? 694 : 0;
    long congestion = random.nextInt(10) == 0 ? 0 : 250;
    long airportFee = airport ? 175 : 0;
    long total = fare + extra + 50 + tip + tolls + 100 + congestion + airportFee;
    for (long cents :
        new long[] {fare, extra, 50, tip, tolls, 100, total, congestion, airportFee}) {
      hundredths(sign * cents, line);
    }
    line.setCharAt(line.length() - 1, '\n');
  }

  /** Roughly log-normal, from arithmetic that is the same on every Java runtime. */
  private static double scattered(double median, double spread, SplittableRandom random) {
    double bell = (random.nextDouble() + random.nextDouble() + random.nextDouble() - 1.5) * 2;
    return median * StrictMath.exp(spread * bell);
  }

  private static void time(long epochSecond, StringBuilder line) {
    int second = (int) (epochSecond % DAY);
    line.append(LocalDate.ofEpochDay(epochSecond / DAY)).append(' ');
    twoDigits(second / 3600, line).append(':');
    twoDigits(second / 60 % 60, line).append(':');
    twoDigits(second % 60, line).append(',');
  }

  private static void hundredths(long value, StringBuilder line) {
    line.append(value < 0 ? "-" : "").append(Math.abs(value) / 100).append('.');
    int fraction = (int) (Math.abs(value) % 100);
    (fraction % 10 == 0 ? line.append(fraction / 10) : twoDigits(fraction, line)).append(',');
  }

  private static StringBuilder twoDigits(int value, StringBuilder line) {
    return line.append(value / 10).append(value % 10);
  }

  /** Each index, as many times as its weight. */
  private static int[] weighted(int... weights) {
    return IntStream.range(0, weights.length)
        .flatMap(index -> IntStream.range(0, weights[index]).map(repeat -> index))
        .toArray();
  }

  private static int pick(int[] values, SplittableRandom random) {
    return values[random.nextInt(values.length)];
  }
}
