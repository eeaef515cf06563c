package dev.medallion.testing;

import static java.util.Objects.requireNonNull;

import dev.medallion.pipeline.Pipeline;
import dev.medallion.pipeline.TableDefinition;
import dev.medallion.runtime.Meters;
import dev.medallion.runtime.catalog.Topics;
import dev.medallion.runtime.host.TableSetting;
import dev.medallion.runtime.host.TableTask;
import dev.medallion.runtime.host.TaskPort;
import dev.medallion.runtime.stream.State;
import dev.medallion.runtime.stream.TablePlan;
import dev.medallion.schemas.RowSchema;
import dev.medallion.schemas.registry.MemoryRegistry;
import dev.medallion.schemas.registry.RowSchemas;
import dev.medallion.schemas.wire.AvroInput;
import dev.medallion.schemas.wire.Change;
import dev.medallion.schemas.wire.Envelope;
import java.lang.management.ManagementFactory;
import java.lang.management.MemoryMXBean;
import java.nio.file.Path;
import java.time.Clock;
import org.jspecify.annotations.Nullable;

/**
 * A table's one task in a transaction that goes on until it is told to commit. Its state's values
 * are on disk and its output is only counted, so the heap that it takes is what its steps hold.
 */
public final class OpenTransaction implements AutoCloseable {
  private final RowSchemas schemas = new RowSchemas(new MemoryRegistry());
  private final String topic;
  private final Path folder;
  private final FileState state;
  private final TableTask task;
  private final long heapBefore;
  private long offset;
  private long rows;

  public OpenTransaction(
      Pipeline pipeline, String table, Path folder, PipelineDriver.Planner planner) {
    TableDefinition definition = pipeline.named(table);
    Topics topics = Topics.planned(pipeline);
    this.topic = topics.of(definition.name());
    this.folder = folder;
    this.state = new FileState(folder.resolve("values"));
    TablePlan plan = requireNonNull(planner.plan(definition, pipeline, topics));
    TableSetting setting =
        new TableSetting(
            plan,
            topics,
            schemas,
            pipeline.secrets(),
            (level, message) -> {},
            new Meters(),
            Clock.systemUTC());
    this.task = new TableTask(setting, plan.stages(), new Port());
    task.start();
    this.heapBefore = liveHeap();
  }

  /** Adds a row to an input topic. */
  public void feed(String input, RowSchema schema, @Nullable Object... values) {
    Envelope envelope = new Envelope(Change.INSERT, 1, offset);
    task.process(input, offset++, schemas.register(input, schema).encode(envelope, values));
  }

  /** How many MiB of the heap have been taken since the task started. */
  public long mebibytesHeld() {
    return (liveHeap() - heapBefore) >> 20;
  }

  /** Returns how many rows the table then holds. */
  public long commit() {
    task.flush();
    return rows;
  }

  @Override
  public void close() {
    task.close();
    state.close();
  }

  private static long liveHeap() {
    MemoryMXBean memory = ManagementFactory.getMemoryMXBean();
    memory.gc();
    return memory.getHeapMemoryUsage().getUsed();
  }

  private final class Port implements TaskPort {
    @Override
    public int task() {
      return 0;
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
    public void send(String to, int partition, byte @Nullable [] key, byte[] value) {
      if (to.equals(topic)) {
        rows += new AvroInput().begin(value).change().sign();
      }
    }

    @Override
    public void stopped(String reason) {
      throw new AssertionError(reason);
    }
  }
}
