package dev.medallion.runtime.host;

import dev.medallion.pipeline.TableName;
import dev.medallion.runtime.internal.registry.TableSchemas;
import dev.medallion.runtime.stream.Audit;
import dev.medallion.runtime.stream.State;
import dev.medallion.runtime.stream.StepContext;
import dev.medallion.schemas.RowSchema;
import dev.medallion.schemas.wire.AvroInput;
import dev.medallion.schemas.wire.RowCodec;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.utils.Utils;
import org.jspecify.annotations.Nullable;

/** One stage's view of its task. */
final class StageContext implements StepContext {
  private final TableSetting setting;
  private final TaskPort port;
  private final String stage;
  private final Audit audit;
  private final Function<String, GuardedStep> neighbours;
  private final State state;
  private final TableSchemas schemas;
  private final String topic;
  private final int partitions;
  private final MessageBatches batches;
  private final Map<Integer, RowCodec> codecs = new HashMap<>();
  private final Map<String, List<TopicPartition>> destinations = new HashMap<>();
  private final Map<TableName, String> otherTopics = new HashMap<>();
  private @Nullable RowCodec lastCodec;

  StageContext(
      TableSetting setting,
      TaskPort port,
      String stage,
      Audit audit,
      Function<String, GuardedStep> neighbours) {
    this.setting = setting;
    this.port = port;
    this.stage = stage;
    this.audit = audit;
    this.neighbours = neighbours;
    this.state = new PrefixedState(port.state(), stage);
    this.schemas = new TableSchemas(setting.table(), setting.topics(), setting.schemas());
    this.topic = setting.topic();
    this.partitions = setting.partitionCount();
    this.batches = new MessageBatches(port, TaskProgress.sender(stage, port.task()));
  }

  @Override
  public int task() {
    return port.task();
  }

  @Override
  public int tasks(String name) {
    return setting.tasks(
        setting.plan().stages().stream().filter(each -> each.name().equals(name)).toList());
  }

  @Override
  public State state() {
    return state;
  }

  @Override
  public Path folder() {
    try {
      return Files.createDirectories(port.folder().resolve("index-" + stage));
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  @Override
  public RowCodec codecOf(byte[] record) {
    int id = AvroInput.schemaId(record);
    RowCodec codec = lastCodec;
    if (codec == null || codec.schemaId() != id) {
      codec = codecs.computeIfAbsent(id, setting.schemas()::codec);
      lastCodec = codec;
    }
    return codec;
  }

  @Override
  public RowCodec register(TableName table, RowSchema schema) {
    return setting.schemas().register(setting.topics().of(table), schema);
  }

  @Override
  public RowCodec registerPrivate(RowSchema schema) {
    return schemas.register(TableSchemas.Use.PRIVATE, schema);
  }

  @Override
  public Optional<RowSchema> latestSchema(TableName table) {
    return schemas.latest(table);
  }

  @Override
  public void emit(TableName table, byte @Nullable [] key, byte[] record) {
    String to =
        table.equals(setting.table())
            ? topic
            : otherTopics.computeIfAbsent(table, setting.topics()::of);
    port.send(to, port.task(), key, record);
  }

  @Override
  public void send(String to, byte[] key, byte[] message) {
    sendTo(to, ownerOf(key) % receivers(to), message);
  }

  @Override
  public int ownerOf(byte[] key) {
    return partitions == 1 ? 0 : Utils.toPositive(Utils.murmur2(key)) % partitions;
  }

  @Override
  public TableSchemas schemas() {
    return schemas;
  }

  @Override
  public void broadcast(String to, byte[] message) {
    for (int task = 0; task < receivers(to); task++) {
      sendTo(to, task, message);
    }
  }

  @Override
  public Duration transactionTimeout() {
    return port.transactionTimeout();
  }

  @Override
  public Audit audit() {
    return audit;
  }

  @Override
  public void sendTo(String to, int task, byte[] message) {
    if (partitions == 1) {
      neighbours.apply(to).offer(null, message);
    } else {
      batches.add(destinationsOf(to).get(task), message);
    }
  }

  /** Sends the messages that still wait for their batch to fill. */
  void flush() {
    batches.flush();
  }

  void close() {
    batches.discard();
  }

  private int receivers(String to) {
    return partitions == 1 ? 1 : destinationsOf(to).size();
  }

  private List<TopicPartition> destinationsOf(String to) {
    List<TopicPartition> known = destinations.get(to);
    if (known == null) {
      known = setting.messagePartitions(to);
      destinations.put(to, known);
    }
    return known;
  }
}
