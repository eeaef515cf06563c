package dev.medallion.lake.query;

import com.sun.management.OperatingSystemMXBean;
import dev.medallion.pipeline.Limits;
import java.io.IOException;
import java.lang.management.ManagementFactory;
import java.math.BigDecimal;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.SQLException;
import java.sql.Statement;
import java.time.Duration;
import java.util.Optional;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Holds one database to the limits of a {@code sql} table. DuckDB bounds its own memory and spill.
 * Time and the size of the result are watched from here.
 */
final class QueryGuard {
  private static final Logger LOG = LoggerFactory.getLogger(QueryGuard.class);
  private static final long CHECK_MILLIS = 100;

  /**
   * DuckDB gets one thread for this much memory. With more threads, a query can run out of memory
   * that fewer threads would finish.
   */
  private static final long BYTES_PER_THREAD = 256L << 20;

  private final Limits.Sql limits;
  private final long memoryBytes;
  private final long spillBytes;
  private final long started = System.nanoTime();
  private volatile @Nullable String cancelledFor;

  /**
   * Limits are capped at DuckDB's own defaults: 80% of the machine's memory and 90% of the free
   * disk.
   */
  QueryGuard(Limits.Sql limits, Path scratch) throws IOException {
    long machine =
        ManagementFactory.getPlatformMXBean(OperatingSystemMXBean.class).getTotalMemorySize();
    this.limits = limits;
    this.memoryBytes = Math.min(limits.memoryBytes(), machine / 10 * 8);
    this.spillBytes =
        Math.min(limits.spillBytes(), Files.getFileStore(scratch).getUsableSpace() / 10 * 9);
  }

  /**
   * The statements that give DuckDB its limits. Memory is set last, since a tiny limit could make
   * the other statements fail.
   */
  String settings() {
    long threads =
        Math.min(Runtime.getRuntime().availableProcessors(), memoryBytes / BYTES_PER_THREAD);
    return "set threads = %s; set max_temp_directory_size = '%sB'; set memory_limit = '%sB'"
        .formatted(Math.max(1, threads), spillBytes, memoryBytes);
  }

  /**
   * Runs a statement that writes a file, and cancels it when it takes too long or too much disk.
   */
  @SuppressWarnings("FutureReturnValueIgnored") // It repeats until the timer is shut down.
  void execute(Statement statement, String sql, Path result) throws SQLException {
    ScheduledExecutorService timer = Executors.newSingleThreadScheduledExecutor();
    try {
      timer.scheduleWithFixedDelay(
          () -> check(statement, result), CHECK_MILLIS, CHECK_MILLIS, TimeUnit.MILLISECONDS);
      statement.execute(sql);
    } finally {
      timer.shutdownNow();
    }
  }

  /**
   * If a limit caused the failure, the end of a message that names it and the fix, such as "ran
   * longer than 10 minutes. Simplify…".
   */
  Optional<String> limitBehind(SqlFailure failure) {
    if (cancelledFor != null || !failure.isOutOfMemory()) {
      return Optional.ofNullable(cancelledFor);
    }
    return Optional.of(
        failure.message().contains("max_temp_directory_size")
            ? tooMuchSpill()
            : tooMuch("memory", memoryBytes, limits.memoryBytes(), "sql_memory"));
  }

  private void check(Statement statement, Path result) {
    if (Duration.ofNanos(System.nanoTime() - started).compareTo(limits.time()) > 0) {
      cancelledFor = "ran longer than " + inWords(limits.time()) + ". " + raise("sql_time");
    } else if (result.toFile().length() > spillBytes) {
      cancelledFor = tooMuchSpill();
    } else {
      return;
    }
    try {
      statement.cancel();
    } catch (SQLException e) {
      LOG.debug("The query ended before it could be cancelled", e);
    }
  }

  private String tooMuchSpill() {
    return tooMuch("temporary files", spillBytes, limits.spillBytes(), "sql_spill");
  }

  private static String tooMuch(String what, long given, long limit, String key) {
    return "needs more than %s of %s. %s"
        .formatted(
            inWords(given),
            what,
            given == limit
                ? raise(key)
                : "This machine has no more, though limits.%s allows it. Simplify the query, or give it room."
                    .formatted(key));
  }

  private static String raise(String key) {
    return "Simplify the query, or raise limits." + key + ".";
  }

  private static String inWords(long bytes) {
    if (bytes < 1 << 20) {
      return bytes + " bytes";
    }
    return bytes % (1 << 30) == 0 ? (bytes >> 30) + " GiB" : (bytes >> 20) + " MiB";
  }

  private static String inWords(Duration time) {
    long millis = time.toMillis();
    String words =
        millis % 60_000 == 0
            ? time.toMinutes() + " minutes"
            : BigDecimal.valueOf(millis, 3).stripTrailingZeros().toPlainString() + " seconds";
    return words.replaceFirst("^(1 \\w+)s$", "$1");
  }
}
