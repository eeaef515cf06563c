package dev.medallion.runtime.stream;

import dev.medallion.pipeline.TableName;
import dev.medallion.runtime.internal.registry.TableSchemas;
import dev.medallion.schemas.RowSchema;
import dev.medallion.schemas.wire.RowCodec;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** What a step can reach. While the step is being made it may read, but not write or emit. */
public interface StepContext {
  /** This task's number within its stage, from 0. */
  int task();

  /** How many tasks a stage of this plan has. */
  int tasks(String stage);

  State state();

  /**
   * A local folder for an index that can be rebuilt from {@link #state}. It may be empty, or ahead
   * of or behind the state, whenever a step is made.
   */
  Path folder();

  /** The codec for a record's schema. Cached, and cheapest when the id repeats. */
  RowCodec codecOf(byte[] record);

  /** Registers a schema of the plan's table, or of its changes table. */
  RowCodec register(TableName table, RowSchema schema);

  /** Registers a schema for rows that are only stored or sent between stages. */
  RowCodec registerPrivate(RowSchema schema);

  /** A table's newest schema; empty while nothing is known of it. Asks the registry every time. */
  Optional<RowSchema> latestSchema(TableName table);

  /**
   * Writes a record to the plan's table or its changes table, in this task's partition. The key is
   * for other readers of the topic: Medallion does not use it.
   */
  void emit(TableName table, byte @Nullable [] key, byte[] record);

  /** Sends a message to the task of a later stage that owns the key. */
  void send(String stage, byte[] key, byte[] message);

  /** Sends a message to one task of a later stage, by its number. */
  default void sendTo(String stage, int task, byte[] message) {
    throw new UnsupportedOperationException("this context sends only by key");
  }

  /** The task of a later stage that owns a key. */
  default int ownerOf(byte[] key) {
    return 0;
  }

  /** The schemas that this table keeps for its own use. */
  default TableSchemas schemas() {
    throw new UnsupportedOperationException("this context keeps no schemas");
  }

  /** Sends a message to every task of a later stage. */
  void broadcast(String stage, byte[] message);

  Audit audit();

  /** How long the work of one commit may take before Kafka aborts it. */
  default Duration transactionTimeout() {
    return Duration.ofSeconds(30);
  }
}
