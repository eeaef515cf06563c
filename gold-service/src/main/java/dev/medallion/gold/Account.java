package dev.medallion.gold;

import dev.medallion.runtime.meta.Counters;
import dev.medallion.runtime.meta.Quarantined;
import dev.medallion.runtime.stream.Audit;
import dev.medallion.runtime.stream.StepContext;
import dev.medallion.schemas.ColumnType;
import dev.medallion.schemas.ValueText;
import dev.medallion.schemas.wire.Change;
import dev.medallion.schemas.wire.RowCodec;

/** Counts each row of the {@code from} table as out, filtered or quarantined, net of removals. */
final class Account {
  private final Layout layout;
  private final StepContext context;
  private final Audit.Tally in;
  private final Audit.Tally out;
  private final Audit.Tally filtered;
  private final Identities identities;
  private final Memos setAside;

  /** Spares a table that has set nothing aside a read for each row that goes. */
  private boolean mayHaveSetAside;

  Account(Layout layout, StepContext context) {
    this.layout = layout;
    this.context = context;
    this.in = context.audit().tally(Counters.IN);
    this.out = context.audit().tally(Counters.OUT);
    this.filtered = context.audit().tally(Counters.FILTERED);
    this.identities = new Identities(context, layout.zone());
    this.setAside = new Memos(context.state(), Stored.SET_ASIDE);
    this.mayHaveSetAside = !setAside.isEmpty();
  }

  void out(Fact fact) {
    in.add(fact.sign());
    out.add(fact.sign());
  }

  void filtered(Fact fact) {
    in.add(fact.sign());
    filtered.add(fact.sign());
  }

  /** Sets a row aside or, when it goes, takes back the very entry that was made for it. */
  void quarantined(Fact fact, String reason, String detail) {
    if (!fact.adds()) {
      takeBack(fact);
      return;
    }
    Quarantined entry = describe(fact, reason, detail);
    if (layout.isChanging()) {
      setAside.add(fact.identity(identities), QuarantineMemo.write(entry));
      mayHaveSetAside = true;
    }
    in.add(1);
    context.audit().quarantine(Change.INSERT, entry);
  }

  /** Whether a row that goes counts nowhere, because an expression failed on it when it came. */
  boolean isSetAsideAsFailed(Fact fact) {
    byte[] memo = mayHaveSetAside ? setAside.peek(fact.identity(identities)) : null;
    return memo != null && QuarantineMemo.read(memo).reason().equals(Quarantined.EXPRESSION_FAILED);
  }

  /** For a row that goes and was not out: it was either set aside or filtered. */
  void takeBack(Fact fact) {
    byte[] memo = setAside.take(fact.identity(identities));
    if (memo == null) {
      filtered(fact);
    } else {
      in.add(-1);
      context.audit().quarantine(Change.DELETE, QuarantineMemo.read(memo));
    }
  }

  /** The row stays counted, so its removal is one more row that came in and was set aside. */
  void lateRemoval(Fact fact) {
    String detail =
        "The row was changed or deleted after its group closed, and still counts there.";
    in.add(1);
    context.audit().quarantine(Change.INSERT, describe(fact, Quarantined.LATE, detail));
  }

  String behind(String what, long watermark) {
    return "%s before the watermark, %s."
        .formatted(what, ValueText.of(watermark, ColumnType.TIMESTAMP, layout.zone()));
  }

  private Quarantined describe(Fact fact, String reason, String detail) {
    RowCodec codec = context.codecOf(fact.left());
    return Quarantined.of(
        reason, codec.schema(), codec.decode(fact.left()).values(), layout.zone(), detail);
  }
}
