package dev.medallion.runtime.host;

import dev.medallion.runtime.Deployment;
import dev.medallion.runtime.internal.Retry;
import dev.medallion.runtime.internal.registry.TableSchemas;
import dev.medallion.runtime.kafka.Cluster;
import dev.medallion.runtime.kafka.KafkaFailure;
import dev.medallion.runtime.stream.LatePlan;
import dev.medallion.runtime.stream.TablePlan;
import dev.medallion.runtime.stream.TableStop;
import dev.medallion.schemas.Causes;
import dev.medallion.schemas.MedallionException;
import dev.medallion.schemas.Unreachable;
import java.io.UncheckedIOException;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.function.BooleanSupplier;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.streams.errors.MissingSourceTopicException;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Keeps one table's application alive. It starts it again after a fault, and after a stop when an
 * input has new columns, which may be the ones that it missed. One thread calls {@link #tend}.
 */
public final class TableKeeper implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(TableKeeper.class);
  private static final Duration PURGE_INTERVAL = Duration.ofMinutes(1);

  private final Deployment deployment;
  private final TablePlan plan;
  private final String topic;
  private final TableStarter starter;
  private final Instant made;
  private volatile @Nullable TableApplication application;
  private volatile @Nullable String stopReason;
  private volatile @Nullable String waitReason;
  private volatile @Nullable String fault;
  private @Nullable Backlog lastMessages;
  private boolean stoppedByTask;
  private int faultsInARow;
  private Instant notBefore = Instant.MIN;
  private Instant nextPurge = Instant.MIN;

  public TableKeeper(Deployment deployment, TablePlan plan, Copy copy) {
    this.deployment = deployment;
    this.made = deployment.clock().instant();
    this.plan = plan;
    this.topic = deployment.topics().of(plan.table());
    this.starter = new TableStarter(deployment, plan, copy);
  }

  /** For tables that are too many to be awake together. Call it before the first {@link #tend}. */
  public static void prepareToTakeTurns(List<TableKeeper> keepers, Deployment deployment) {
    TableStarter.prepareToTakeTurns(
        keepers.stream().map(each -> each.starter).toList(), deployment);
  }

  /** For a table that will mostly wait for records. Call it before the first {@link #tend}. */
  public void expectIdleness() {
    starter.expectIdleness();
  }

  /**
   * For a table that has less to do in one large commit than in many small ones, when nobody waits
   * for its first rows. Until its inputs are complete, it does not commit just because they have
   * run dry. Call it before the first {@link #tend}.
   */
  public void deferCommitsUntil(BooleanSupplier inputsAreComplete) {
    starter.deferCommitsUntil(inputsAreComplete);
  }

  /** Does what is due, and returns at once when nothing is. */
  public void tend() {
    Instant now = deployment.clock().instant();
    try {
      TableApplication running = application;
      if (running != null) {
        watch(running, now);
      } else if (!now.isBefore(notBefore)) {
        notBefore = now.plusSeconds(1);
        if (stopReason == null || starter.hasNewColumns()) {
          starter.noteColumns();
          stopReason = null;
          application = starter.start().orElse(null);
        }
      }
    } catch (TableStop stop) {
      TableApplication running = application;
      stoppedByTask =
          running != null
              && running.activity().stopReason().equals(Optional.ofNullable(stop.getMessage()));
      close();
      stopReason = stop.getMessage();
    } catch (MedallionException | KafkaException | UncheckedIOException e) {
      LOG.warn("{} failed", plan.table(), e);
      close();
      if (Causes.include(e, MissingSourceTopicException.class)) {
        // A member that returns under its instance id would be handed the same failed assignment.
        deployment.cluster().tryToEmptyGroup(topic);
        // A new input can be unknown to the broker that Streams asks. That is no fault at first.
        if (now.isBefore(made.plus(Cluster.PATIENCE))) {
          return;
        }
      }
      fault =
          "%s failed: %s"
              .formatted(
                  deployment.pipeline().describe(plan.table()), MedallionException.causeOf(e));
      notBefore = now.plus(Retry.backoff(faultsInARow++));
    }
  }

  /**
   * Starts a stopped table again now, if its inputs' columns have changed since it last started.
   * Returns whether it reads its input, as one that waits for a correction does.
   */
  public boolean retryOnNewColumns() {
    notBefore = Instant.MIN;
    tend();
    return stopReason == null;
  }

  /** Whether it runs, with its state restored and its held records dealt with. */
  public boolean isReady() {
    TableApplication running = application;
    return running != null
        && running.activity().isReady()
        && running.activity().stopReason().isEmpty();
  }

  /** Whether it has an application, which may still be starting. */
  public boolean isOpen() {
    return application != null;
  }

  /**
   * Whether it is ready, has nothing to commit, and has acted on every report that has arrived. Not
   * if a wait has begun or ended since the last {@link #tend}, since {@link #stopReason} is then
   * out of date.
   */
  public boolean isIdle() {
    TableApplication running = application;
    return running != null
        && isReady()
        && running.activity().isIdle()
        && running.activity().waitReason().equals(Optional.ofNullable(waitReason));
  }

  /** Whether a table that is not open would be started by {@link #tend} now. */
  public boolean isDue() {
    return !deployment.clock().instant().isBefore(notBefore)
        && (stopReason == null || hasNewColumns());
  }

  /** Whether its inputs' columns have changed since it last started, as far as can be told now. */
  public boolean hasNewColumns() {
    try {
      return starter.hasNewColumns();
    } catch (MedallionException | KafkaException e) {
      LOG.warn("Could not ask for the columns that {} reads", plan.table(), e);
      return false;
    }
  }

  /** Whether it has closed on a stop. One that waits for a correction has not. */
  public boolean hasHalted() {
    return stopReason != null;
  }

  /** For a table that has caught up, which shows that its faults have passed. */
  public void forgetFaults() {
    faultsInARow = 0;
    fault = null;
  }

  /**
   * Closes it until the next {@link #tend}. Says whether all that it had done is committed, with no
   * stop that has yet to be told.
   */
  public boolean suspend() {
    TableApplication running = application;
    close();
    notBefore = Instant.MIN;
    if (running == null || !running.hasClosedCleanly()) {
      return false;
    }
    starter.trustTopics();
    try {
      // It may sleep for months, and would keep them until then.
      running.purgeMessages();
    } catch (MedallionException | KafkaException e) {
      LOG.warn("{} keeps the messages that it has read until its next start", plan.table(), e);
    }
    return running.activity().stopReason().isEmpty();
  }

  /** Whether it is a topic between the table's stages. */
  public boolean carriesMessages(String name) {
    return name.startsWith(topic + "-to-");
  }

  /** Whether it is ready and holds no record back. */
  public boolean isFlowing() {
    TableApplication running = application;
    return running != null && isReady() && running.activity().waitReason().isEmpty();
  }

  /**
   * Says that no row which is on its way will end the table's wait. At or below a view, a wait is
   * logged only then.
   */
  public void confirmWait() {
    TableApplication running = application;
    if (running != null && running.activity().confirmWaits()) {
      running.awaitScanReports();
    }
  }

  /** Whether its tasks have put the {@link #stopReason} in meta.events, or will. */
  public boolean logsItsStop() {
    return stopReason == null || stoppedByTask;
  }

  /** Whether it has read records that it has not committed yet. */
  public boolean isBusy() {
    TableApplication running = application;
    return running != null && running.activity().hasWorkInHand();
  }

  /**
   * Gives a table that has read all its input a moment to report the scans that it thereby has, so
   * that its readers need not wait for its next start.
   */
  public void awaitScanReports() {
    TableApplication running = application;
    if (running != null) {
      running.awaitScanReports();
    }
  }

  /** Why the table goes no further, until the user or new columns change something. */
  public Optional<String> stopReason() {
    return Optional.ofNullable(stopReason).or(() -> Optional.ofNullable(waitReason));
  }

  /** Why a view that has stopped can go on only by being rebuilt. */
  public Optional<String> rebuildReason() {
    try {
      return stopReason().isEmpty() ? Optional.empty() : whyOutdated();
    } catch (Unreachable | KafkaFailure askedAgainLater) {
      return Optional.empty();
    }
  }

  /** The fault that it is trying to get past. */
  public Optional<String> fault() {
    return Optional.ofNullable(fault);
  }

  public int faultsInARow() {
    return faultsInARow;
  }

  /** A number that changes as long as records are restored or committed. */
  public long progress() {
    TableApplication running = application;
    return running == null ? 0 : running.activity().progress();
  }

  /** Commits what is in hand and leaves the group. */
  @Override
  public void close() {
    TableApplication running = application;
    application = null;
    if (lastMessages != null) {
      lastMessages.close();
      lastMessages = null;
    }
    if (running != null) {
      running.close();
    }
  }

  private Optional<String> whyOutdated() {
    LatePlan late = plan.late();
    return late == null
        ? Optional.empty()
        : late.rebuildReason(
            new TableSchemas(plan.table(), deployment.topics(), deployment.schemas()));
  }

  private void watch(TableApplication running, Instant now) {
    running.rethrowFault();
    Optional<String> reason = running.activity().stopReason();
    if (reason.isPresent()) {
      // Rows from before the stop may still be on their way to a later stage. A view that is to be
      // rebuilt needs none of them, and may no longer have that stage.
      if (lastMessages == null) {
        if (whyOutdated().isPresent()) {
          throw new TableStop(reason.get());
        }
        lastMessages = new Backlog(deployment, plan.table(), List.of());
      }
      if (lastMessages.isCommitted()) {
        throw new TableStop(reason.get());
      }
    }
    if (running.activity().isReady()) {
      waitReason = running.activity().waitReason().orElse(null);
      if (waitReason != null && starter.hasNewColumns()) {
        close();
        return;
      }
    }
    if (running.hasUnusedThreads(now)) {
      // It starts again with one.
      close();
      return;
    }
    if (running.activity().isReady() && !now.isBefore(nextPurge)) {
      nextPurge = now.plus(PURGE_INTERVAL);
      running.purgeMessages();
    }
    // Only a while without a fault shows that it has passed.
    if (running.activity().isReady() && now.isAfter(notBefore.plus(Retry.LONGEST_BACKOFF))) {
      forgetFaults();
    }
  }
}
