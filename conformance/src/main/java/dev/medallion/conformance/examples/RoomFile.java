package dev.medallion.conformance.examples;

import java.io.IOException;
import java.math.BigDecimal;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;

/** A day of temperatures, four an hour from each room, for Kafka Connect to follow. */
final class RoomFile {
  private static final List<String> ROOMS = List.of("attic", "cellar", "kitchen");
  private static final Instant MIDNIGHT = Instant.parse("2025-05-05T00:00:00Z");

  private RoomFile() {}

  static void write(Path file) throws IOException {
    Random random = new Random(5);
    List<String> lines = new ArrayList<>();
    for (int quarter = 0; quarter < 96; quarter++) {
      for (String room : ROOMS) {
        int tenths = 140 + 8 * room.length() + 48 - Math.abs(quarter - 56) + random.nextInt(10);
        boolean faulty = lines.size() % 100 == 99;
        lines.add(
            "{\"room\":\"%s\",\"read_at\":\"%s\",\"celsius\":%s}"
                .formatted(
                    room,
                    MIDNIGHT.plus(Duration.ofMinutes(15L * quarter)),
                    BigDecimal.valueOf(faulty ? 850 : tenths, 1)));
      }
    }
    TextFiles.write(file, lines);
  }
}
