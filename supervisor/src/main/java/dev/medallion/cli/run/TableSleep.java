package dev.medallion.cli.run;

import dev.medallion.pipeline.TableDefinition;
import dev.medallion.runtime.Deployment;
import dev.medallion.runtime.host.Backlog;
import dev.medallion.runtime.host.TableKeeper;
import dev.medallion.runtime.kafka.internal.TopicWatch;
import dev.medallion.runtime.progress.internal.ProgressReader;
import dev.medallion.runtime.progress.internal.ScanTracker;
import dev.medallion.runtime.progress.internal.TableReports;
import dev.medallion.schemas.MedallionException;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.TopicPartition;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Tells when one table has nothing left to do, puts it to sleep, and tells when it has work again.
 * Whatever fails here leaves the table awake. For one thread at a time.
 */
final class TableSleep {
  private static final Logger LOG = LoggerFactory.getLogger(TableSleep.class);

  /** Another writer's open transaction can hold up the reports. */
  private static final Duration WAIT_FOR_REPORTS = Duration.ofSeconds(1);

  private final Deployment deployment;
  private final TableDefinition table;
  private final TableKeeper keeper;
  private final SleepRecord record;
  private final ProgressReader reader;
  private final TableReports reports;
  private Optional<List<String>> schemasAtStart = Optional.empty();
  private @Nullable Backlog backlog;

  TableSleep(Deployment deployment, HostedTable hosted, ProgressReader reader) {
    this.deployment = deployment;
    this.table = hosted.definition();
    this.keeper = hosted.keeper();
    this.record = hosted.sleepRecord();
    this.reader = reader;
    this.reports = new TableReports(reader.log(), deployment.topics(), table);
  }

  /** Where an earlier run has left the table asleep, if nothing has come or changed since. */
  Optional<SleepPoint> fromLastRun() {
    return attempt(
        () -> {
          if (!record.exists() || !readReports()) {
            return Optional.empty();
          }
          SleepPoint now = new SleepPoint(positions(), reports.received());
          try (Backlog unread = new Backlog(deployment, table.name())) {
            return record.matches(now) && unread.isCommitted()
                ? Optional.of(now)
                : Optional.empty();
          }
        });
  }

  void beforeStart() {
    record.delete();
    schemasAtStart = attempt(() -> Optional.of(record.inputSchemas()));
  }

  /** Whether the running table has committed its input. Ask again until it has. */
  boolean hasReadAll() {
    return keeper.isIdle()
        && attempt(
                () -> {
                  if (backlog == null) {
                    backlog = new Backlog(deployment, table.name());
                  }
                  return Optional.of(backlog.isCommitted());
                })
            .orElse(false);
  }

  /** The next {@link #hasReadAll} is about what the inputs hold then. */
  void forgetBacklog() {
    if (backlog != null) {
      backlog.close();
      backlog = null;
    }
  }

  /**
   * The reports that a table with all its input has got, once it has acted on them. One that waits
   * for a correction passes none on.
   */
  Optional<String> reportsActedOn() {
    return attempt(
        () -> {
          long commits = keeper.progress();
          if (!readReports()) {
            return Optional.empty();
          }
          String received = reports.received();
          boolean done =
              keeper.isIdle()
                  && keeper.progress() == commits
                  && (keeper.stopReason().isPresent() || reports.arePassedOn());
          return done ? Optional.of(received) : Optional.empty();
        });
  }

  /** Closes the table. Empty if that went wrong, so that it must start again. */
  Optional<SleepPoint> fallAsleep(String reportsActedOn) {
    if (!keeper.suspend()) {
      return Optional.empty();
    }
    return attempt(
        () -> {
          SleepPoint point = new SleepPoint(positions(), reportsActedOn);
          if (keeper.stopReason().isEmpty()) {
            schemasAtStart.ifPresent(schemas -> record.write(point, schemas));
          }
          return Optional.of(point);
        });
  }

  /**
   * Completes when a record or a report has come since that point. Completing or cancelling it ends
   * the watch.
   */
  @SuppressWarnings("FutureReturnValueIgnored") // Ending the watch does not fail.
  CompletableFuture<Void> alarm(SleepPoint point) {
    CompletableFuture<Void> alarm = new CompletableFuture<>();
    TopicWatch.Watch records =
        deployment.cluster().topicWatch().watch(point.positions(), () -> alarm.complete(null));
    ScanTracker following =
        reports.follow(
            () -> {
              if (!reports.received().equals(point.reports())) {
                alarm.complete(null);
              }
            });
    alarm.whenComplete(
        (rung, cancelled) -> {
          records.cancel();
          following.close();
        });
    return alarm;
  }

  private boolean readReports() {
    return reader.catchUp(System.nanoTime() + WAIT_FOR_REPORTS.toNanos());
  }

  /** The group may also have offsets in topics that the table no longer reads. */
  private Map<TopicPartition, Long> positions() {
    String group = deployment.topics().of(table.name());
    Map<TopicPartition, Long> committed = deployment.cluster().committed(group);
    Map<TopicPartition, Long> positions = new HashMap<>(committed);
    positions.keySet().removeIf(partition -> !keeper.carriesMessages(partition.topic()));
    for (TopicPartition input : deployment.topics().inputs(table)) {
      positions.put(input, committed.getOrDefault(input, 0L));
    }
    return positions;
  }

  private <T> Optional<T> attempt(Supplier<Optional<T>> question) {
    try {
      return question.get();
    } catch (MedallionException | KafkaException e) {
      LOG.warn("Could not tell whether {} may sleep", table.name(), e);
      return Optional.empty();
    }
  }
}
