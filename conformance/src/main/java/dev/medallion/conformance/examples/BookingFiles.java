package dev.medallion.conformance.examples;

import java.io.IOException;
import java.math.BigDecimal;
import java.nio.file.Path;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Random;
import java.util.stream.Stream;

/** The files of the bookings example: two dimensions, and four weekly batches of change records. */
final class BookingFiles {
  private static final List<String> AIRPORTS =
      List.of(
          "AMS,Amsterdam,Netherlands",
          "BCN,Barcelona,Spain",
          "MAD,Madrid,Spain",
          "CDG,Paris,France",
          "NCE,Nice,France",
          "FCO,Rome,Italy",
          "MXP,Milan,Italy",
          "LIS,Lisbon,Portugal",
          "OSL,Oslo,Norway",
          "VIE,Vienna,Austria");
  private static final List<String> AIRLINES =
      List.of("Example Air", "Sample Wings", "Demo Jet", "Placeholder Express");
  private static final int FLIGHTS = 40;
  private static final int BOOKINGS_A_WEEK = 400;
  private static final int WEEK = 7 * 86_400;
  private static final Instant START = Instant.parse("2025-03-03T00:00:00Z");

  private BookingFiles() {}

  private record Booking(int id, int customer, int flight, int cents, Instant bookedAt) {
    String json(String op, int centsNow, Instant updatedAt) {
      return String.format(
          Locale.ROOT,
          "{\"op\":\"%s\",\"booking_id\":%d,\"customer_id\":%d,\"flight\":\"XX%d\","
              + "\"destination\":\"%s\",\"price\":%s,\"booked_at\":\"%s\",\"updated_at\":\"%s\"}",
          op,
          id,
          customer,
          100 + flight,
          AIRPORTS.get(flight % AIRPORTS.size()).substring(0, 3),
          centsNow == 0 ? "null" : BigDecimal.valueOf(centsNow, 2),
          bookedAt,
          updatedAt);
    }
  }

  static void write(Path landing) throws IOException {
    Random random = new Random(21);
    TextFiles.write(
        landing.resolve("airports/airports.csv"),
        Stream.concat(Stream.of("code,city,country"), AIRPORTS.stream()).toList());
    List<String> flights = new ArrayList<>(List.of("flight,airline"));
    for (int flight = 0; flight < FLIGHTS; flight++) {
      flights.add("XX" + (100 + flight) + "," + AIRLINES.get(random.nextInt(AIRLINES.size())));
    }
    TextFiles.write(landing.resolve("flights/flights.csv"), flights);

    List<Booking> lastWeek = List.of();
    for (int week = 0; week < 4; week++) {
      Instant monday = START.plusSeconds((long) week * WEEK);
      List<String> lines = corrections(lastWeek, monday, random);
      lastWeek = bookings(week, monday, random);
      lastWeek.forEach(
          booking -> lines.add(booking.json("insert", booking.cents(), booking.bookedAt())));
      TextFiles.write(landing.resolve("bookings/week-" + (week + 1) + ".jsonl"), lines);
    }
  }

  /** One booking in 150 has no price. */
  private static List<Booking> bookings(int week, Instant monday, Random random) {
    List<Booking> bookings = new ArrayList<>();
    for (int i = 1; i <= BOOKINGS_A_WEEK; i++) {
      int flight = random.nextInt(FLIGHTS);
      int cents = random.nextInt(150) == 0 ? 0 : 4_900 + 400 * flight + random.nextInt(18_000);
      Instant bookedAt = monday.plusSeconds(random.nextInt(WEEK));
      bookings.add(
          new Booking(
              week * BOOKINGS_A_WEEK + i, 1 + random.nextInt(600), flight, cents, bookedAt));
    }
    return bookings;
  }

  /** Of last week's bookings, one in ten gets a new price and one in twenty is cancelled. */
  private static List<String> corrections(List<Booking> bookings, Instant monday, Random random) {
    List<String> lines = new ArrayList<>();
    for (Booking booking : bookings) {
      int fate = random.nextInt(20);
      Instant when = monday.plusSeconds(random.nextInt(WEEK));
      if (fate < 2) {
        lines.add(booking.json("update", booking.cents() + 3_500, when));
      } else if (fate == 2) {
        lines.add(booking.json("delete", booking.cents(), when));
      }
    }
    return lines;
  }
}
