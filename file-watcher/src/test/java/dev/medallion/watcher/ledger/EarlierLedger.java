package dev.medallion.watcher.ledger;

import dev.medallion.pipeline.TableName;
import dev.medallion.runtime.Deployment;
import dev.medallion.watcher.ledger.FileEntry.Loaded;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.apache.kafka.clients.producer.ProducerRecord;

/** Turns a source's ledger into one of version 2, which had no memory. */
public final class EarlierLedger {
  /** What version 3 adds to the entry of a file of which nothing was assumed. */
  private static final int ADDED_BYTES = Long.BYTES + Integer.BYTES + Long.BYTES + 1 + 1;

  private EarlierLedger() {}

  /** Each loaded file is said to have had {@code moreRows} more than it had. */
  public static void rewrite(Deployment deployment, TableName table, long moreRows) {
    Ledger ledger = Ledger.read(deployment, table);
    String topic = deployment.topics().ledger();
    List<ProducerRecord<byte[], byte[]>> records = new ArrayList<>();
    records.add(
        new ProducerRecord<>(topic, LedgerFormat.key(LedgerFormat.MEMORY, table, ""), null));
    for (String path : ledger.paths()) {
      FileEntry entry = ledger.file(path);
      Loaded now = entry.loaded();
      Loaded then = new Loaded(now.bytes(), now.rows() + moreRows, now.complete(), now.canGrow());
      byte[] value = LedgerFormat.encode(entry.with(then, entry.listing()));
      value = Arrays.copyOf(value, value.length - ADDED_BYTES);
      value[0] = 2;
      records.add(
          new ProducerRecord<>(topic, LedgerFormat.key(LedgerFormat.FILE, table, path), value));
    }
    deployment.cluster().send("rewrite the ledger", records);
  }
}
