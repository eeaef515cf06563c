package dev.medallion.runtime.host;

import dev.medallion.runtime.Deployment;
import dev.medallion.runtime.catalog.Topics;
import dev.medallion.runtime.kafka.Cluster;
import dev.medallion.runtime.kafka.TopicSpec;
import dev.medallion.runtime.kafka.TopicTails;
import dev.medallion.runtime.kafka.Waiting;
import dev.medallion.runtime.progress.internal.ProgressReader;
import dev.medallion.runtime.stream.TablePlan;
import dev.medallion.runtime.stream.TableStop;
import dev.medallion.schemas.MedallionException;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Properties;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.Semaphore;
import org.apache.kafka.clients.admin.RecordsToDelete;
import org.apache.kafka.clients.consumer.InvalidOffsetException;
import org.apache.kafka.clients.consumer.NoOffsetForPartitionException;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.streams.CloseOptions;
import org.apache.kafka.streams.KafkaStreams;
import org.apache.kafka.streams.StreamsConfig;
import org.apache.kafka.streams.errors.StreamsUncaughtExceptionHandler.StreamThreadExceptionResponse;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** One start of a table's Kafka Streams application. After a fault, close it and make another. */
final class TableApplication implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(TableApplication.class);
  private static final Duration CLOSING = Duration.ofSeconds(5);
  private static final Duration REPORTING = Duration.ofSeconds(5);

  /**
   * The applications of this process, by the folder of their state. A thread that waits for a
   * broker can outlast {@link #close}, and keeps that folder locked meanwhile.
   */
  private static final Map<Path, KafkaStreams> OPEN = new ConcurrentHashMap<>();

  private final TableSetting setting;
  private final Cluster cluster;
  private final Activity activity = new Activity();
  private final StreamsClients clients;
  private final ProgressReader reports;
  private final KafkaStreams streams;
  private final StreamThreads threads;
  private volatile @Nullable Throwable fault;

  TableApplication(
      TableSetting setting,
      Deployment deployment,
      Properties settings,
      boolean mostlyIdle,
      Semaphore spareThreads) {
    this.setting = setting;
    this.cluster = deployment.cluster();
    RocksLibrary.load();
    Map<TopicPartition, Long> committed = cluster.committed(setting.topic());
    requireState(committed);
    new InitialOffsets(setting, cluster).fillIn(committed);
    clients = new StreamsClients(activity, setting, deployment, mostlyIdle);
    reports = ProgressReader.acquire(cluster, setting.topics(), this);
    try {
      TaskProcessor.Scans scans =
          new TaskProcessor.Scans(deployment.pipeline(), cluster, reports.log());
      streams = new KafkaStreams(TableTopology.of(setting, activity, scans), settings, clients);
    } catch (RuntimeException e) {
      reports.release(this);
      throw e;
    }
    OPEN.put(folderOf(settings), streams);
    threads = new StreamThreads(streams, setting, folderOf(settings), spareThreads);
    activity.onBacklog(threads::grow);
    streams.setStateListener((now, before) -> activity.running(now == KafkaStreams.State.RUNNING));
    streams.setGlobalStateRestoreListener(activity.restoreListener());
    streams.setUncaughtExceptionHandler(
        failure -> {
          fault = failure;
          return StreamThreadExceptionResponse.SHUTDOWN_CLIENT;
        });
    try {
      streams.start();
      threads.replaceKilled();
    } catch (RuntimeException e) {
      // As on a store that a kill has damaged. Streams deletes that, but leaves the folder locked.
      close();
      throw e;
    }
  }

  /** Whether an earlier application with these settings still has the state's folder locked. */
  static boolean isStateInUse(Properties settings) {
    forgetEnded();
    return OPEN.containsKey(folderOf(settings));
  }

  private static void forgetEnded() {
    OPEN.values().removeIf(streams -> streams.state().hasCompletedShutdown());
  }

  private static Path folderOf(Properties settings) {
    return Path.of(
        String.valueOf(settings.get(StreamsConfig.STATE_DIR_CONFIG)),
        String.valueOf(settings.get(StreamsConfig.APPLICATION_ID_CONFIG)));
  }

  Activity activity() {
    return activity;
  }

  /** Throws what has ended the application, if anything has. */
  void rethrowFault() {
    Throwable failure = fault;
    if (failure == null) {
      return;
    }
    for (Throwable cause = failure; cause != null; cause = cause.getCause()) {
      if (cause instanceof InvalidOffsetException gone
          && !(gone instanceof NoOffsetForPartitionException)) {
        throw new TableStop(
            ("%s cannot go on: rows that it has not read yet are gone from %s. Replay from an"
                    + " earlier layer, or run \"medallion reset --yes\" and load the files again.")
                .formatted(setting.table(), gone.partitions()));
      }
      if (cause instanceof OutOfMemoryError outOfMemory) {
        throw outOfMemory;
      }
    }
    Optional<TableStop> tooLarge = new RecordSizes(setting).explain(failure);
    if (tooLarge.isPresent()) {
      throw tooLarge.get();
    }
    throw new MedallionException(MedallionException.causeOf(failure), failure);
  }

  /**
   * Waits until the tasks have passed on every scan that has been reported to them. A table that is
   * kept busy, or a dead writer's open transaction, ends the wait after {@link #REPORTING}.
   */
  void awaitScanReports() {
    long deadline = System.nanoTime() + REPORTING.toNanos();
    while (fault == null && deadline - System.nanoTime() > 0) {
      long commits = activity.progress();
      if (activity.isIdle()) {
        reports.catchUp(deadline);
        if (activity.isIdle() && activity.progress() == commits) {
          return;
        }
      }
      Waiting.pause(Duration.ofMillis(1));
    }
    LOG.warn(
        "{} has all its rows, but may report its last scans only in the next run", setting.table());
  }

  /** Whether it has long had no work for the threads that it took on for a backlog. */
  boolean hasUnusedThreads(Instant now) {
    return threads.areUnused(activity.progress(), now) && activity.isIdle();
  }

  /** Frees the messages between stages that have been read. */
  void purgeMessages() {
    if (setting.isFused()) {
      return;
    }
    Map<TopicPartition, RecordsToDelete> read = new HashMap<>();
    cluster
        .committed(setting.topic())
        .forEach(
            (partition, offset) -> {
              if (setting.isMessageTopic(partition.topic())) {
                read.put(partition, RecordsToDelete.beforeOffset(offset));
              }
            });
    cluster.await("free read messages", cluster.admin().deleteRecords(read).all());
  }

  @Override
  public void close() {
    activity.running(false);
    reports.release(this);
    clients.stopWaiting();
    streams.close(
        CloseOptions.timeout(CLOSING)
            .withGroupMembershipOperation(CloseOptions.GroupMembershipOperation.LEAVE_GROUP));
    threads.close();
    forgetEnded();
  }

  /** After {@link #close}: whether all that it had done is committed. */
  boolean hasClosedCleanly() {
    return fault == null && streams.state() == KafkaStreams.State.NOT_RUNNING;
  }

  /**
   * A task writes to its changelog with its first commit. Without that, it would start from
   * nothing.
   */
  private void requireState(Map<TopicPartition, Long> committed) {
    for (List<TablePlan.Stage> group : setting.groups()) {
      if (setting.inputs(group).stream().anyMatch(input -> committed.getOrDefault(input, 0L) > 0)
          && hasNoState(group)) {
        throw stateIsGone(group);
      }
    }
    // Where the broker has forgotten the group, only the table's rows show that it had a state.
    // They are looked at first, since another copy may be making its first commit.
    if (committed.isEmpty() && hasRows() && setting.groups().stream().allMatch(this::hasNoState)) {
      throw stateIsGone(setting.groups().get(0));
    }
  }

  private boolean hasNoState(List<TablePlan.Stage> group) {
    TopicSpec changelog = TableTopology.changelog(setting, group);
    return isEmpty(Topics.partitions(changelog.name(), changelog.partitions()));
  }

  /** A new table is told by its offsets alone, which spares its start a consumer. */
  private boolean hasRows() {
    if (isEmpty(setting.topics().partitions(setting.table()))) {
      return false;
    }
    try (TopicTails tails = new TopicTails(cluster)) {
      return tails.hasHadRecords(setting.topic());
    }
  }

  private boolean isEmpty(List<TopicPartition> partitions) {
    return cluster.ends(partitions).values().stream().allMatch(end -> end == 0);
  }

  private TableStop stateIsGone(List<TablePlan.Stage> group) {
    return new TableStop(
        ("%s cannot go on: topic %s, which held its state, has been deleted."
                + " \"medallion replay --table %s\" rebuilds it.")
            .formatted(
                setting.table(), TableTopology.changelog(setting, group).name(), setting.table()));
  }
}
