package dev.medallion.cli.run.internal.health;

import dev.medallion.lake.internal.StatusFiles;
import dev.medallion.lake.status.internal.DefinitionDigests;
import dev.medallion.lake.status.internal.Heartbeat;
import dev.medallion.lake.status.internal.Heartbeats;
import dev.medallion.pipeline.Pipeline;
import dev.medallion.runtime.internal.health.FaultReport;
import dev.medallion.runtime.internal.health.ProcessId;
import dev.medallion.runtime.internal.health.Trouble;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/**
 * Keeps this process's heartbeat in the lake, with the faults that are known. It takes those over
 * from the last run, so that one lasts until its source, table or export has been seen to work.
 * Thread-safe.
 */
public final class HeartbeatWriter {
  private static final Duration ON_DISK = Duration.ofSeconds(3);

  /** Each write to a bucket is paid for. */
  private static final Duration IN_A_BUCKET = Duration.ofSeconds(15);

  private static final Duration SLACK = Duration.ofSeconds(6);

  private final Pipeline pipeline;
  private final DefinitionDigests definitions;
  private final Heartbeats heartbeats;
  private final @Nullable Peers peers;
  private final Clock clock;
  private final Duration interval;
  private final String id = UUID.randomUUID().toString();
  private final Instant started;
  private final Map<Trouble.Key, Trouble> known = new LinkedHashMap<>();
  private volatile @Nullable List<Trouble> faults;
  private Instant lastRun = Instant.MIN;
  private @Nullable Heartbeat written;
  private boolean erasing;

  /** {@code peers} is null where no other process runs a service. */
  public HeartbeatWriter(Pipeline pipeline, StatusFiles files, @Nullable Peers peers, Clock clock) {
    this.pipeline = pipeline;
    this.definitions = DefinitionDigests.of(pipeline);
    this.heartbeats = new Heartbeats(files, clock);
    this.peers = peers;
    this.clock = clock;
    this.interval = files.isLocal() ? ON_DISK : IN_A_BUCKET;
    this.started = Instant.ofEpochMilli(clock.millis());
  }

  /** Call it before the first beat of a run that erases: an export's failure may quote a row. */
  public synchronized void forgetMessages() {
    erasing = true;
  }

  /** Writes a beat if one is due, or if there is news. */
  public synchronized void beat(FaultReport own) {
    Heartbeat last = written;
    if (last != null && last.ended()) {
      return;
    }
    Heartbeat beat = next(own, /* ended= */ false);
    if (last == null
        || !last.faults().equals(beat.faults())
        || !last.missing().equals(beat.missing())
        || Duration.between(last.time(), beat.time()).abs().compareTo(interval) >= 0) {
      write(beat);
    }
  }

  public synchronized void end(FaultReport own) {
    write(next(own, /* ended= */ true));
  }

  /** Null until those of the last run have been read. It never waits for the lake. */
  @Nullable List<Trouble> faults() {
    return faults;
  }

  /** Of two sinks that both keep a heartbeat, only the younger logs and notifies. */
  boolean isLeader() {
    return heartbeats.read().stream()
        .noneMatch(other -> other.alive() && other.isYoungerThan(started, id));
  }

  private Heartbeat next(FaultReport own, boolean ended) {
    if (faults == null) {
      Heartbeats.latest(heartbeats.read()).ifPresent(last -> takeOver(last.beat()));
    }
    FaultReport.allOf(peers == null ? List.of(own) : List.of(own, peers.conditions(lastRun)))
        .applyTo(known);
    List<Trouble> now =
        known.values().stream().sorted(Comparator.comparing(Trouble::subject)).toList();
    faults = now;
    return new Heartbeat(
        ProcessId.CURRENT,
        started,
        clock.instant(),
        interval.multipliedBy(3).plus(SLACK),
        ended,
        peers != null,
        peers == null ? List.of() : peers.missing(),
        now,
        definitions);
  }

  private void takeOver(Heartbeat last) {
    lastRun = last.time();
    for (Trouble fault : last.faults()) {
      if (fault.key().belongsTo(pipeline)) {
        boolean mayQuote = erasing && fault.kind() == Trouble.Kind.EXPORT;
        known.put(
            fault.key(),
            mayQuote
                ? new Trouble(fault.kind(), fault.subject(), AlertText.started(fault.key()))
                : fault);
      }
    }
  }

  /** The last run's file goes only once this one has its faults. */
  private void write(Heartbeat beat) {
    heartbeats.write(id, beat);
    if (written == null || beat.ended()) {
      heartbeats.read().stream()
          .filter(other -> !other.id().equals(id) && (erasing || !other.alive()))
          .forEach(other -> heartbeats.delete(other.id()));
    }
    written = beat;
  }
}
