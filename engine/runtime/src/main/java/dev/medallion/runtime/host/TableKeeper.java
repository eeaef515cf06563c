package dev.medallion.runtime.host;

import dev.medallion.runtime.Deployment;
import dev.medallion.runtime.kafka.Cluster;
import dev.medallion.runtime.kafka.KafkaFailure;
import dev.medallion.runtime.stream.TablePlan;
import dev.medallion.runtime.stream.TableStop;
import dev.medallion.schemas.Causes;
import dev.medallion.schemas.MedallionException;
import dev.medallion.schemas.Unreachable;
import java.io.UncheckedIOException;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.function.BooleanSupplier;
import java.util.function.Predicate;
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

  private final Deployment deployment;
  private final TablePlan plan;
  private final String topic;
  private final TableStarter starter;
  private final Instant made;
  private final TableFaults faults = new TableFaults();
  private volatile @Nullable RunningTable running;
  private volatile @Nullable String stopReason;
  private volatile @Nullable String waitReason;
  private boolean stoppedByTask;
  private Instant notBefore = Instant.MIN;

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

  /** For a run that ends by itself. Call it before the first {@link #tend}. */
  public void expectEnd() {
    starter.expectEnd();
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
      RunningTable open = running;
      if (open != null) {
        watch(open, now);
      } else if (!now.isBefore(notBefore)) {
        notBefore = now.plusSeconds(1);
        if (stopReason == null || starter.hasNewColumns()) {
          starter.noteColumns();
          stopReason = null;
          running = starter.start().orElse(null);
        }
      }
    } catch (TableStop stop) {
      stoppedByTask = isOpenAnd(open -> open.hasMet(stop));
      close();
      stopReason = stop.getMessage();
    } catch (MedallionException | KafkaException | UncheckedIOException e) {
      fail(e, now);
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
    return isOpenAnd(RunningTable::isReady);
  }

  /** Whether it has an application, which may still be starting. */
  public boolean isOpen() {
    return running != null;
  }

  /**
   * Whether it is ready, has nothing to commit, and has acted on every report that has arrived. Not
   * if a wait has begun or ended since the last {@link #tend}, since {@link #stopReason} is then
   * out of date.
   */
  public boolean isIdle() {
    return isOpenAnd(
        open ->
            open.isReady()
                && open.activity().isIdle()
                && open.activity().waitReason().equals(Optional.ofNullable(waitReason)));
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
    faults.forget();
  }

  /**
   * Closes it until the next {@link #tend}. Says whether all that it had done is committed, with no
   * stop that has yet to be told.
   */
  public boolean suspend() {
    RunningTable open = running;
    running = null;
    notBefore = Instant.MIN;
    if (open == null || !open.closeForSleep()) {
      return false;
    }
    starter.trustTopics();
    return open.activity().stopReason().isEmpty();
  }

  /** Whether it is a topic between the table's stages. */
  public boolean carriesMessages(String name) {
    return name.startsWith(topic + "-to-");
  }

  /** Whether it is ready and holds no record back. */
  public boolean isFlowing() {
    return isOpenAnd(open -> open.isReady() && open.activity().waitReason().isEmpty());
  }

  /**
   * Says that no row which is on its way will end the table's wait. At or below a view, a wait is
   * logged only then.
   */
  public void confirmWait() {
    running().ifPresent(RunningTable::confirmWait);
  }

  /** Whether its tasks have put the {@link #stopReason} in meta.events, or will. */
  public boolean logsItsStop() {
    return stopReason == null || stoppedByTask;
  }

  /** Whether it has read records that it has not committed yet. */
  public boolean isBusy() {
    return isOpenAnd(open -> open.activity().hasWorkInHand());
  }

  /**
   * Gives a table that has read all its input a moment to report the scans that it thereby has, so
   * that its readers need not wait for its next start.
   */
  public void awaitScanReports() {
    running().ifPresent(RunningTable::awaitScanReports);
  }

  /** Why the table goes no further, until the user or new columns change something. */
  public Optional<String> stopReason() {
    return Optional.ofNullable(stopReason).or(() -> Optional.ofNullable(waitReason));
  }

  /** Why a view that has stopped can go on only by being rebuilt. */
  public Optional<String> rebuildReason() {
    try {
      return stopReason().isEmpty() ? Optional.empty() : starter.whyOutdated();
    } catch (Unreachable | KafkaFailure askedAgainLater) {
      return Optional.empty();
    }
  }

  /** The fault that it is trying to get past. */
  public Optional<String> fault() {
    return faults.last();
  }

  public int faultsInARow() {
    return faults.inARow();
  }

  /** A number that changes as long as records are restored or committed. */
  public long progress() {
    return running().map(open -> open.activity().progress()).orElse(0L);
  }

  /** Commits what is in hand and leaves the group. */
  @Override
  public void close() {
    Optional<RunningTable> open = running();
    running = null;
    open.ifPresent(RunningTable::close);
  }

  private Optional<RunningTable> running() {
    return Optional.ofNullable(running);
  }

  private boolean isOpenAnd(Predicate<RunningTable> condition) {
    return running().filter(condition).isPresent();
  }

  private void watch(RunningTable open, Instant now) {
    open.check(() -> starter.whyOutdated().isPresent());
    if (!open.activity().isReady()) {
      return;
    }
    waitReason = open.activity().waitReason().orElse(null);
    if ((waitReason != null && starter.hasNewColumns()) || open.hasUnusedThreads(now)) {
      // It starts again, on the new columns or with one thread.
      close();
      return;
    }
    open.purgeIfDue(now);
    faults.worksAt(now);
  }

  private void fail(RuntimeException fault, Instant now) {
    LOG.warn("{} failed", plan.table(), fault);
    close();
    if (Causes.include(fault, MissingSourceTopicException.class)) {
      // A member that returns under its instance id would be handed the same failed assignment.
      deployment.cluster().tryToEmptyGroup(topic);
      // A new input can be unknown to the broker that Streams asks. That is no fault at first.
      if (now.isBefore(made.plus(Cluster.PATIENCE))) {
        return;
      }
    }
    String table = deployment.pipeline().describe(plan.table());
    notBefore = now.plus(faults.add(table + " failed: " + MedallionException.causeOf(fault)));
  }
}
