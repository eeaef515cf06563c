package dev.medallion.silver;

import dev.medallion.runtime.internal.MemoryBudget;
import dev.medallion.runtime.stream.StepContext;
import dev.medallion.schemas.wire.Change;

/** Dedup of rows that are never taken back, which remembers each for ever by its fingerprint. */
final class LastingDedup implements Dedup {
  private final FingerprintSet seen;
  private final Verdicts verdicts;

  LastingDedup(Job job, Verdicts verdicts) {
    StepContext context = job.context();
    this.seen =
        new FingerprintSet(
            context.state(), context.folder(), FingerprintSet.Sizes.STANDARD, MemoryBudget.PROCESS);
    this.verdicts = verdicts;
  }

  @Override
  public void add(Program row, byte[] ticket) {
    Fingerprint fingerprint = row.fingerprint();
    if (seen.contains(fingerprint)) {
      verdicts.countDuplicate(1);
    } else {
      verdicts.carryOut(Change.INSERT, row.judge(ticket), ticket);
      seen.add(fingerprint);
    }
  }

  @Override
  public void flush() {
    seen.flush();
  }

  @Override
  public void close() {
    seen.close();
  }
}
