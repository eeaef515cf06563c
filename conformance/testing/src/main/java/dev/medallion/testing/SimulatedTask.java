package dev.medallion.testing;

import dev.medallion.runtime.host.TableSetting;
import dev.medallion.runtime.host.TableTask;
import dev.medallion.runtime.host.TaskPort;
import dev.medallion.runtime.stream.State;
import dev.medallion.runtime.stream.TablePlan;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Random;
import org.apache.kafka.common.TopicPartition;
import org.jspecify.annotations.Nullable;

/**
 * A task with no Kafka Streams around it. At random it reads its inputs in any interleaving,
 * commits after any number of records, and now and then crashes before a commit.
 */
final class SimulatedTask implements DrivenTask, TaskPort {
  private final TableSetting setting;
  private final List<TablePlan.Stage> group;
  private final int number;
  private final Path folder;
  private final Durable durable;
  private final Logs logs;
  private final Random random;
  private final List<TopicPartition> inputs;
  private final List<Runnable> transaction = new ArrayList<>();
  private MemoryState state = new MemoryState();
  private @Nullable TableTask task;
  private @Nullable String stopReason;

  SimulatedTask(
      TableSetting setting,
      List<TablePlan.Stage> group,
      int number,
      Path folder,
      Durable durable,
      Logs logs,
      Random random) {
    this.setting = setting;
    this.group = group;
    this.number = number;
    this.folder = folder;
    this.durable = durable;
    this.logs = logs;
    this.random = random;
    this.inputs = setting.inputs(group).stream().filter(in -> in.partition() == number).toList();
  }

  @Override
  public boolean advance() {
    Map<TopicPartition, Integer> offsets = new HashMap<>(durable.offsets);
    if (task != null && waiting(offsets).isEmpty()) {
      return false;
    }
    if (task == null) {
      state = durable.state.copy();
      stopReason = null;
      task = new TableTask(setting, group, this);
      task.start();
    }
    for (int left = 1 << random.nextInt(9); left > 0 && !waiting(offsets).isEmpty(); left--) {
      List<TopicPartition> waiting = waiting(offsets);
      TopicPartition input = waiting.get(random.nextInt(waiting.size()));
      int offset = offsets.merge(input, 1, Integer::sum) - 1;
      task.process(input.topic(), offset, logs.of(input).get(offset));
    }
    task.flush();
    if (random.nextInt(12) == 0) {
      close();
    } else {
      transaction.forEach(Runnable::run);
      durable.state = state.copy();
      durable.offsets = offsets;
    }
    transaction.clear();
    return true;
  }

  @Override
  public void close() {
    if (task != null) {
      task.close();
      task = null;
    }
  }

  @Override
  public Optional<String> stopReason() {
    return Optional.ofNullable(stopReason);
  }

  @Override
  public int task() {
    return number;
  }

  @Override
  public State state() {
    return state;
  }

  @Override
  public Path folder() {
    return folder;
  }

  @Override
  public void send(String topic, int partition, byte @Nullable [] key, byte[] value) {
    transaction.add(() -> logs.of(new TopicPartition(topic, partition)).add(value));
  }

  @Override
  public void stopped(String reason) {
    stopReason = reason;
  }

  private List<TopicPartition> waiting(Map<TopicPartition, Integer> offsets) {
    return inputs.stream().filter(in -> offsets.getOrDefault(in, 0) < logs.of(in).size()).toList();
  }
}
