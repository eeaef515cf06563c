package dev.medallion.runtime.host;

import dev.medallion.pipeline.TableName;
import dev.medallion.runtime.Deployment;
import dev.medallion.runtime.stream.TableStop;
import dev.medallion.schemas.MedallionException;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.function.BooleanSupplier;
import org.apache.kafka.common.KafkaException;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Looks after one start of a table: sees when it has failed or stopped, and frees its messages. */
final class RunningTable implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(RunningTable.class);
  private static final Duration PURGE_INTERVAL = Duration.ofMinutes(1);

  private final Deployment deployment;
  private final TableName table;
  private final TableApplication application;
  private @Nullable Backlog lastMessages;
  private Instant nextPurge = Instant.MIN;

  RunningTable(Deployment deployment, TableName table, TableApplication application) {
    this.deployment = deployment;
    this.table = table;
    this.application = application;
  }

  Activity activity() {
    return application.activity();
  }

  /** Whether its state is restored and its held records are dealt with. */
  boolean isReady() {
    return activity().isReady() && activity().stopReason().isEmpty();
  }

  /** Throws the fault that has ended it, or a {@link TableStop} once it should close for one. */
  void check(BooleanSupplier isToBeRebuilt) {
    application.rethrowFault();
    Optional<String> reason = activity().stopReason();
    if (reason.isEmpty()) {
      return;
    }
    // Rows from before the stop may still be on their way to a later stage. A view that is to be
    // rebuilt needs none of them, and may no longer have that stage.
    if (lastMessages == null) {
      if (isToBeRebuilt.getAsBoolean()) {
        throw new TableStop(reason.get());
      }
      lastMessages = new Backlog(deployment, table, List.of());
    }
    if (lastMessages.isCommitted()) {
      throw new TableStop(reason.get());
    }
  }

  /** Whether one of its tasks has met this stop. */
  boolean hasMet(TableStop stop) {
    return activity().stopReason().equals(Optional.ofNullable(stop.getMessage()));
  }

  boolean hasUnusedThreads(Instant now) {
    return application.hasUnusedThreads(now);
  }

  void purgeIfDue(Instant now) {
    if (!now.isBefore(nextPurge)) {
      nextPurge = now.plus(PURGE_INTERVAL);
      application.purgeMessages();
    }
  }

  void confirmWait() {
    if (activity().confirmWaits()) {
      awaitScanReports();
    }
  }

  void awaitScanReports() {
    application.awaitScanReports();
  }

  @Override
  public void close() {
    if (lastMessages != null) {
      lastMessages.close();
    }
    application.close();
  }

  /** Closes it, and says whether all that it had done is committed. */
  boolean closeForSleep() {
    close();
    if (!application.hasClosedCleanly()) {
      return false;
    }
    try {
      // It may sleep for months, and would keep them until then.
      application.purgeMessages();
    } catch (MedallionException | KafkaException e) {
      LOG.warn("{} keeps the messages that it has read until its next start", table, e);
    }
    return true;
  }
}
