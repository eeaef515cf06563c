package dev.medallion.watcher.feed;

import dev.medallion.watcher.feed.Arrival.State;
import dev.medallion.watcher.origin.SeenFile;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.Set;
import java.util.concurrent.TimeUnit;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.function.ToLongFunction;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Holds back files while someone may still be writing them. Times are epoch milliseconds. */
final class UnsettledFiles {
  /** How long a file must stay the same. */
  static final long QUIET = 2_000;

  /** How long a new file may keep changing before its complete lines are loaded anyway. */
  static final long PATIENCE = 20_000;

  /** A file that has not changed for this long is done, whoever still has it open. */
  static final long ABANDONED = 600_000;

  /** The next look at a growing file is put off by a millisecond for so many bytes read. */
  private static final long BYTES_PER_MILLISECOND = 10_000;

  private static final class Wait {
    private final long since;
    private SeenFile file;
    private long changed;
    private long due;
    private @Nullable Arrival offered;
    private boolean postponed;

    Wait(SeenFile file, long now) {
      this.since = now;
      this.file = file;
      this.changed = Math.min(now, TimeUnit.NANOSECONDS.toMillis(file.stamp().modified()));
      this.due = changed + QUIET;
    }

    void update(SeenFile latest, long now) {
      if (!latest.stamp().equals(file.stamp())) {
        file = latest;
        changed = now;
      }
    }
  }

  private final Map<String, Wait> waits = new HashMap<>();
  private final Function<Collection<SeenFile>, Set<String>> writers;
  private final Predicate<String> hasLoadedRows;
  private final ToLongFunction<SeenFile> bytesToRead;

  /** {@code writers} gives the paths of those among some files that are open for writing. */
  UnsettledFiles(
      Function<Collection<SeenFile>, Set<String>> writers,
      Predicate<String> hasLoadedRows,
      ToLongFunction<SeenFile> bytesToRead) {
    this.bytesToRead = bytesToRead;
    this.writers = writers;
    this.hasLoadedRows = hasLoadedRows;
  }

  void add(SeenFile file, long now) {
    Wait wait = waits.get(file.path());
    if (wait == null || (wait.postponed && !wait.file.equals(file))) {
      waits.put(file.path(), new Wait(file, now));
    } else {
      wait.update(file, now);
    }
  }

  /** Offers a file again at a later time, unless it changes before. */
  void postpone(SeenFile file, long now, long until) {
    Wait wait = new Wait(file, now);
    wait.due = until;
    wait.postponed = true;
    waits.put(file.path(), wait);
  }

  boolean has(SeenFile file) {
    Wait wait = waits.get(file.path());
    return wait != null && wait.file.equals(file);
  }

  Stream<SeenFile> files() {
    return waits.values().stream().map(wait -> wait.file);
  }

  Optional<SeenFile> find(String path) {
    return Optional.ofNullable(waits.get(path)).map(wait -> wait.file);
  }

  void forget(String path) {
    waits.remove(path);
  }

  /** When {@link #readable} may next find something; empty when nothing waits. */
  OptionalLong nextDue() {
    return waits.values().stream().mapToLong(wait -> wait.due).min();
  }

  /** The files that may be read now. Those that have not settled also stay here. */
  List<Arrival> readable(long now) {
    List<Wait> due = new ArrayList<>();
    List<SeenFile> recent = new ArrayList<>();
    for (Wait wait : waits.values().stream().filter(each -> each.due <= now).toList()) {
      Optional<SeenFile> latest = wait.since == now ? Optional.of(wait.file) : wait.file.again();
      if (latest.isEmpty()) {
        forget(wait.file.path());
        continue;
      }
      wait.update(latest.get(), now);
      due.add(wait);
      if (now - wait.changed >= QUIET && now - wait.changed < ABANDONED) {
        recent.add(wait.file);
      }
    }
    Set<String> held = writers.apply(recent);
    List<Arrival> readable = new ArrayList<>();
    for (Wait wait : due) {
      if (now - wait.changed >= QUIET && !held.contains(wait.file.path())) {
        forget(wait.file.path());
        readable.add(new Arrival(wait.file, State.SETTLED));
      } else {
        offerUnsettled(wait, now).ifPresent(readable::add);
      }
    }
    return readable;
  }

  private Optional<Arrival> offerUnsettled(Wait wait, long now) {
    wait.due = now - wait.changed < QUIET ? wait.changed + QUIET : now + QUIET;
    boolean overdue = now - wait.since >= PATIENCE;
    Arrival arrival = new Arrival(wait.file, overdue ? State.OVERDUE : State.GROWING);
    if (arrival.equals(wait.offered) || !(overdue || hasLoadedRows.test(wait.file.path()))) {
      return Optional.empty();
    }
    wait.offered = arrival;
    wait.due += bytesToRead.applyAsLong(wait.file) / BYTES_PER_MILLISECOND;
    return Optional.of(arrival);
  }
}
