package dev.medallion.silver;

import dev.medallion.runtime.meta.Quarantined;
import dev.medallion.schemas.ColumnType;
import dev.medallion.schemas.wire.AvroInput;
import dev.medallion.schemas.wire.AvroOutput;
import dev.medallion.schemas.wire.CorruptRecordException;
import java.util.ArrayList;
import java.util.List;

/** What is to become of a row that is no duplicate. */
@SuppressWarnings("ArrayRecordComponent") // Never compared or changed.
sealed interface Verdict {
  int KEPT = 0;
  int VERSIONED = 1;
  int REMOVED = 2;
  int SET_ASIDE = 3;

  /** Passed or failed, for each expectation that the row met. */
  List<Job.Counter> counters();

  /** Goes into the table. */
  record Kept(byte[] record, List<Job.Counter> counters) implements Verdict {}

  /** Goes to {@code latest} or {@code history}. */
  record Versioned(Version version, List<Job.Counter> counters) implements Verdict {}

  /** Is only counted. */
  record Removed(Job.Counter under, List<Job.Counter> counters) implements Verdict {}

  /** Goes to quarantine. */
  record SetAside(Quarantined row, List<Job.Counter> counters) implements Verdict {}

  default void writeTo(AvroOutput out) {
    out.writeLong(counters().size());
    counters().forEach(counter -> out.writeString(counter.name()));
    if (this instanceof Kept kept) {
      out.writeLong(KEPT);
      out.writeBytes(kept.record());
    } else if (this instanceof Versioned versioned) {
      out.writeLong(VERSIONED);
      versioned.version().writeTo(out);
    } else if (this instanceof Removed removed) {
      out.writeLong(REMOVED);
      out.writeString(removed.under().name());
    } else if (this instanceof SetAside aside) {
      out.writeLong(SET_ASIDE);
      out.writeString(aside.row().reason());
      out.writeString(aside.row().rowData());
      out.writeColumn(ColumnType.STRING, aside.row().sourceFile());
      out.writeColumn(ColumnType.LONG, aside.row().sourceRow());
      out.writeColumn(ColumnType.STRING, aside.row().detail());
    }
  }

  static Verdict read(AvroInput in, Job job) {
    List<Job.Counter> counters = new ArrayList<>();
    for (long left = in.readLong(); left > 0; left--) {
      counters.add(job.counter(in.readString()));
    }
    return switch ((int) in.readLong()) {
      case KEPT -> new Kept(in.readBytes(), counters);
      case VERSIONED -> new Versioned(Version.read(in), counters);
      case REMOVED -> new Removed(job.counter(in.readString()), counters);
      case SET_ASIDE ->
          new SetAside(
              new Quarantined(
                  in.readString(),
                  in.readString(),
                  (String) in.readColumn(ColumnType.STRING),
                  (Long) in.readColumn(ColumnType.LONG),
                  (String) in.readColumn(ColumnType.STRING)),
              counters);
      default -> throw new CorruptRecordException("what was done with its row is not readable");
    };
  }
}
