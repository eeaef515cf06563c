package dev.medallion.silver;

import dev.medallion.runtime.meta.Counters;
import dev.medallion.runtime.stream.Audit;
import dev.medallion.schemas.wire.AvroInput;
import dev.medallion.schemas.wire.AvroOutput;
import dev.medallion.schemas.wire.Change;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Carries out verdicts and counts their rows. That of a row with a ticket is stored, so that it can
 * be undone as it was done, whatever the schemas and the definition have since become.
 */
final class Verdicts {
  private final Job job;
  private final Output output;
  private final @Nullable Versions versions;
  private final Shelf stored;
  private final Audit.Tally in;
  private final Audit.Tally duplicates;
  private final Audit.Tally superseded;
  private final AvroInput reader = new AvroInput();
  private final AvroOutput writer = new AvroOutput();

  Verdicts(Job job, Output output, @Nullable Versions versions) {
    this.job = job;
    this.output = output;
    this.versions = versions;
    stored = job.shelf(Space.VERDICTS);
    in = job.tally(Counters.IN);
    duplicates = job.tally(Counters.DUPLICATES);
    superseded = job.tally(Counters.SUPERSEDED);
  }

  void carryOut(Change change, Verdict verdict, byte[] ticket) {
    apply(change, verdict);
    if (ticket.length > 0) {
      writer.reset();
      verdict.writeTo(writer);
      stored.put(ticket, writer.toByteArray());
    }
  }

  void undo(Change change, byte[] ticket) {
    byte[] verdict = stored.take(ticket);
    if (verdict != null) {
      reader.reset(verdict, 0);
      apply(change, Verdict.read(reader, job));
    }
  }

  /** Counts a duplicate that comes, or with -1 one that goes. */
  void countDuplicate(int sign) {
    in.add(sign);
    duplicates.add(sign);
  }

  private void apply(Change change, Verdict verdict) {
    int sign = change.sign();
    if (verdict instanceof Verdict.Kept kept) {
      if (change.adds()) {
        output.add(change, null, kept.record());
      } else {
        output.remove(change, null, kept.record());
      }
    } else if (verdict instanceof Verdict.Versioned versioned) {
      // A version counts as superseded for as long as the table does not show it.
      superseded.add(sign);
      if (versions != null) {
        versions.apply(change, versioned.version());
      }
    } else if (verdict instanceof Verdict.Removed removed) {
      output.settle();
      removed.under().tally().add(sign);
    } else if (verdict instanceof Verdict.SetAside aside) {
      output.settle();
      job.context().audit().quarantine(change, aside.row());
    }
    in.add(sign);
    List<Job.Counter> counters = verdict.counters();
    for (int i = 0; i < counters.size(); i++) {
      counters.get(i).tally().add(sign);
    }
  }
}
