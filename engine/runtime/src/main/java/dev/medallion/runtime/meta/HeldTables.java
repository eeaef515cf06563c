package dev.medallion.runtime.meta;

import dev.medallion.pipeline.TableName;
import dev.medallion.runtime.Deployment;
import dev.medallion.runtime.kafka.TopicReader;
import dev.medallion.schemas.wire.AvroInput;
import dev.medallion.schemas.wire.CorruptRecordException;
import java.util.HashMap;
import java.util.Map;

/** Which tables have stopped, as any process can learn it: from the counts topic. */
public final class HeldTables implements AutoCloseable {
  private final Deployment deployment;
  private final TopicReader counts;
  private final Map<Object, Long> held = new HashMap<>();

  public HeldTables(Deployment deployment) {
    this.deployment = deployment;
    this.counts = new TopicReader(deployment.cluster(), deployment.topics().of(MetaTables.COUNTS));
  }

  /** Whether the table's current generation has committed records that it only holds. */
  public synchronized boolean holdsRecords(TableName table) {
    counts.catchUp(
        record -> {
          if (record.value() != null && !deployment.topics().isRetired(record.key())) {
            add(record.value());
          }
        });
    return held.getOrDefault(table.toString(), 0L) > 0;
  }

  @Override
  public synchronized void close() {
    counts.close();
  }

  private void add(byte[] record) {
    try {
      Object[] row = deployment.schemas().codec(AvroInput.schemaId(record)).decode(record).values();
      if (row.length > 2 && Counters.HELD.equals(row[1]) && row[2] instanceof Long amount) {
        held.merge(row[0], amount, Long::sum);
      }
    } catch (CorruptRecordException quarantinedByTheSink) {
      // It counts nothing.
    }
  }
}
