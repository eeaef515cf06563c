package dev.medallion.runtime.host;

import dev.medallion.runtime.Deployment;
import dev.medallion.runtime.internal.registry.TableSchemas;
import dev.medallion.runtime.stream.LatePlan;
import dev.medallion.runtime.stream.TablePlan;
import dev.medallion.schemas.MedallionException;
import dev.medallion.schemas.RowSchema;
import java.util.List;
import java.util.Optional;
import java.util.Properties;
import java.util.concurrent.Semaphore;
import java.util.function.BooleanSupplier;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.streams.StreamsConfig;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Starts one table's application, and keeps what holds from one start to the next. */
final class TableStarter {
  private static final Logger LOG = LoggerFactory.getLogger(TableStarter.class);

  private final Deployment deployment;
  private final TablePlan plan;
  private final Properties settings;
  private List<Optional<RowSchema>> inputSchemas = List.of();
  private BooleanSupplier commitsWhenDry = () -> true;
  private Semaphore spareThreads = StreamThreads.SPARE;
  private CommitTimes.Load load = CommitTimes.Load.CONTINUOUS;
  private boolean mostlyIdle;
  private boolean hasTopics;

  TableStarter(Deployment deployment, TablePlan plan, Copy copy) {
    this.deployment = deployment;
    this.plan = plan;
    this.settings =
        StreamsClients.settings(deployment.cluster(), deployment.topics().of(plan.table()), copy);
  }

  /**
   * Lets these tables add only a few threads between them. It also makes the topics that they keep
   * for themselves in one request, as far as those are known before a start.
   */
  static void prepareToTakeTurns(List<TableStarter> tables, Deployment deployment) {
    Semaphore spare = StreamThreads.spareForManyTables();
    tables.forEach(each -> each.spareThreads = spare);
    List<TableStarter> planned = tables.stream().filter(each -> each.plan.late() == null).toList();
    if (planned.isEmpty()) {
      return;
    }
    try {
      TableTopology.provision(
          planned.stream().map(each -> TableSetting.of(each.plan, deployment)).toList(),
          deployment);
      planned.forEach(TableStarter::trustTopics);
    } catch (MedallionException | KafkaException e) {
      LOG.warn("Each table will make its own topics", e);
    }
  }

  void expectIdleness() {
    mostlyIdle = true;
  }

  void expectEnd() {
    load = CommitTimes.Load.ONCE;
  }

  /** Unless the user has set a commit interval. */
  void deferCommitsUntil(BooleanSupplier inputsAreComplete) {
    load = CommitTimes.Load.ONCE_IN_BULK;
    if (!deployment.pipeline().kafka().sets(StreamsConfig.COMMIT_INTERVAL_MS_CONFIG)) {
      commitsWhenDry = inputsAreComplete;
    }
  }

  /** The next start need not look for the table's topics, unless a new plan may need others. */
  void trustTopics() {
    hasTopics = plan.late() == null;
  }

  /** Call it just before a start. */
  void noteColumns() {
    inputSchemas = latestInputSchemas();
  }

  /** Whether the inputs' columns have changed since {@link #noteColumns}. */
  boolean hasNewColumns() {
    return !latestInputSchemas().equals(inputSchemas);
  }

  /** Why the stages of a {@link LatePlan} no longer fit its inputs. */
  Optional<String> whyOutdated() {
    LatePlan late = plan.late();
    return late == null
        ? Optional.empty()
        : late.rebuildReason(
            new TableSchemas(plan.table(), deployment.topics(), deployment.schemas()));
  }

  /** Empty while an earlier application still has the table's state. */
  Optional<RunningTable> start() {
    if (TableApplication.isStateInUse(settings)) {
      return Optional.empty();
    }
    TableSetting setting = TableSetting.of(plan, deployment);
    if (!hasTopics) {
      TableTopology.provision(List.of(setting), deployment);
    }
    // A start after a fault looks again, since the fault may be that one has been deleted.
    hasTopics = false;
    CommitTimes.choose(settings, deployment.pipeline().kafka(), plan, load);
    TableApplication started =
        new TableApplication(setting, deployment, settings, mostlyIdle, spareThreads);
    started.activity().commitWhenDryIf(commitsWhenDry);
    return Optional.of(new RunningTable(deployment, plan.table(), started));
  }

  private List<Optional<RowSchema>> latestInputSchemas() {
    return deployment.pipeline().table(plan.table()).inputs().stream()
        .map(input -> deployment.schemas().latest(deployment.topics().of(input)))
        .toList();
  }
}
