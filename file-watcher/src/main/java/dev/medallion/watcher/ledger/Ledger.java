package dev.medallion.watcher.ledger;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.medallion.pipeline.TableName;
import dev.medallion.runtime.Deployment;
import dev.medallion.runtime.kafka.TopicReader;
import dev.medallion.schemas.Column;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * One source's part of the ledger topic, in memory. A file's entry is kept as its stored bytes,
 * which take half the room of its objects. For one thread.
 */
public final class Ledger {
  private final Map<String, byte[]> files = new HashMap<>();
  private final Set<String> halfLoaded = new HashSet<>();
  private final Map<String, TopicEntry> topics = new HashMap<>();
  private SourceEntry source = SourceEntry.NEW;

  private Ledger() {}

  /** What has been committed for these tables. Records with other keys are passed over. */
  public static Map<TableName, Ledger> read(Deployment deployment, List<TableName> tables) {
    Map<TableName, Ledger> ledgers = new HashMap<>();
    Map<String, Ledger> byName = new HashMap<>();
    for (TableName table : tables) {
      Ledger ledger = new Ledger();
      ledgers.put(table, ledger);
      byName.put(Column.fold(table.name()), ledger);
    }
    try (TopicReader reader = new TopicReader(deployment.cluster(), deployment.topics().ledger())) {
      reader.catchUp(
          record -> {
            if (record.key() == null || record.value() == null) {
              return;
            }
            String[] key = new String(record.key(), UTF_8).split(":", 3);
            Ledger ledger = key.length == 3 ? byName.get(key[1]) : null;
            if (ledger != null) {
              ledger.apply(key[0], key[2], record.value());
            }
          });
    }
    return ledgers;
  }

  public SourceEntry source() {
    return source;
  }

  public @Nullable FileEntry file(String path) {
    byte[] stored = files.get(path);
    return stored == null ? null : LedgerFormat.file(stored);
  }

  /** The files of which some rows have been published and the others are still to come. */
  public Set<String> halfLoaded() {
    return Set.copyOf(halfLoaded);
  }

  public @Nullable TopicEntry topic(String name) {
    return topics.get(name);
  }

  void apply(String kind, String name, byte[] value) {
    switch (kind) {
      case LedgerFormat.SOURCE -> source = LedgerFormat.source(value);
      case LedgerFormat.TOPIC -> topics.put(name, LedgerFormat.topic(value));
      case LedgerFormat.FILE -> {
        files.put(name, value);
        if (LedgerFormat.file(value).status() == FileEntry.Status.LOADING) {
          halfLoaded.add(name);
        } else {
          halfLoaded.remove(name);
        }
      }
      default -> {}
    }
  }
}
