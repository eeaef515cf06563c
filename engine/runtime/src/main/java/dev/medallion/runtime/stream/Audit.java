package dev.medallion.runtime.stream;

import dev.medallion.pipeline.TableName;
import dev.medallion.runtime.Meters;
import dev.medallion.runtime.Notices;
import dev.medallion.runtime.meta.Counters;
import dev.medallion.runtime.meta.MetaRecords;
import dev.medallion.runtime.meta.Quarantined;
import dev.medallion.schemas.wire.Change;
import dev.medallion.schemas.wire.CorruptRecordException;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.function.Consumer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.jspecify.annotations.Nullable;

/** A step's account of what it did with its rows, kept in the meta tables. */
public final class Audit {
  /** A counter's amount since the last commit. Keep it in a field: it is cheap to add to. */
  public static final class Tally {
    private long amount;

    private Tally() {}

    public void add(long more) {
      amount += more;
    }
  }

  private final TableName table;
  private final MetaRecords records;
  private final Consumer<ProducerRecord<byte[], byte[]>> out;
  private final Notices notices;
  private final Meters meters;
  private final Map<String, Tally> tallies = new LinkedHashMap<>();

  public Audit(
      TableName table,
      MetaRecords records,
      Consumer<ProducerRecord<byte[], byte[]>> out,
      Notices notices,
      Meters meters) {
    this.table = table;
    this.records = records;
    this.out = out;
    this.notices = notices;
    this.meters = meters;
  }

  /** The tally of one of the {@link Counters}. */
  public Tally tally(String counter) {
    return tallies.computeIfAbsent(counter, unused -> new Tally());
  }

  /** Adds to a counter that lives for a short time, and so gets no tally and no metric. */
  public void mark(String counter, long amount) {
    out.accept(records.count(table, counter, amount));
  }

  /** Sets a row aside, or takes it back out when the change removes it, and counts that. */
  public void quarantine(Change change, Quarantined row) {
    out.accept(records.quarantine(table, change.adds() ? Change.INSERT : Change.DELETE, row));
    tally(Counters.QUARANTINED).add(change.sign());
  }

  /** Counts a record as come in, and sets it aside. {@code from} is null for a message. */
  public void quarantineCorrupt(
      @Nullable TableName from, byte[] record, CorruptRecordException fault) {
    String where = from == null ? "between its stages" : "from " + from;
    tally(Counters.IN).add(1);
    quarantine(
        Change.INSERT,
        Quarantined.corrupt(record, "A record %s: %s.".formatted(where, fault.getMessage())));
  }

  /** Shows a message, which should name the table, and keeps it in meta.events. */
  public void event(Notices.Level level, String message) {
    out.accept(records.event(level, table, message));
    notices.tell(level, message);
  }

  /** Sends the tallies. The host calls it before each commit. */
  public void flush() {
    tallies.forEach(
        (counter, tally) -> {
          if (tally.amount != 0) {
            out.accept(records.count(table, counter, tally.amount));
            meters.add(table, counter, tally.amount);
            tally.amount = 0;
          }
        });
  }
}
