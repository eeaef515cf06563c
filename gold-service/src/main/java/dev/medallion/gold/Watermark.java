package dev.medallion.gold;

import dev.medallion.pipeline.GoldTable;
import dev.medallion.pipeline.expression.EvaluationException;
import dev.medallion.pipeline.plan.GoldPlan;
import dev.medallion.runtime.stream.StepContext;
import dev.medallion.schemas.wire.AvroOutput;
import dev.medallion.schemas.wire.SortedKeys;
import java.time.Clock;
import java.time.Duration;
import org.jspecify.annotations.Nullable;

/**
 * Marks the rows that are late, going by scans and never by the moment of processing, so that a
 * replay marks the same rows. It tells the groups how far it has come, and from then on marks all
 * that would reach a group behind that point.
 */
final class Watermark {
  private static final long PLAUSIBLY_AHEAD = Windows.micros(Duration.ofDays(1));
  private static final byte[] ANNOUNCED = SortedKeys.key(Stored.ANNOUNCED);

  private final Layout layout;
  private final StepContext context;
  private final Plans plans;
  private final Clock clock;
  private final @Nullable Windows windows;
  private final long delay;
  private final GreatestTimes greatest;
  private final Identities identities;
  private final Memos late;
  private long announced = Fact.NEVER;
  private long newestScan = Long.MIN_VALUE;

  Watermark(Layout layout, StepContext context, Plans plans, Clock clock) {
    GoldTable.Watermark setting = layout.table().watermark();
    this.layout = layout;
    this.context = context;
    this.plans = plans;
    this.clock = clock;
    this.windows = Windows.of(layout.table());
    this.delay = setting == null ? 0 : Windows.micros(setting.delay());
    this.greatest = new GreatestTimes(context.state());
    this.identities = new Identities(context, layout.zone());
    this.late = new Memos(context.state(), Stored.LATE);
  }

  void start() {
    greatest.load();
    byte[] stored = context.state().get(ANNOUNCED);
    announced = stored == null ? Fact.NEVER : SortedKeys.fromSortable(stored, 0);
  }

  /** Notes that the input has come to this scan. */
  void reach(long scan) {
    newestScan = Math.max(newestScan, scan);
  }

  void judge(Fact fact) {
    // Groups that closed under an earlier definition stay closed.
    if (layout.table().watermark() == null && announced == Fact.NEVER) {
      return;
    }
    RowReader reader = plans.reader(fact.records);
    @Nullable Object[] row = reader.read(fact.records);
    GoldPlan plan = reader.plan();
    long scan = fact.envelope.scan();
    Long time = plan.watermarkTime(row);
    Long deadline = time;
    if (windows != null) {
      Long inWindow = plan.windowTime(row);
      deadline = inWindow == null ? null : (Long) windows.firstEnd(inWindow);
    }
    reach(scan);
    if (fact.adds()) {
      long mark = markAt(scan);
      if (deadline != null && deadline < mark) {
        if (layout.isChanging()) {
          late.add(fact.identity(identities), SortedKeys.sortable(mark));
        }
        fact.markLate(mark, identities);
      }
      if (time != null && isPlausible(time, plan.ingestedAt(row)) && counts(plan, row)) {
        greatest.see(scan, time);
      }
    } else {
      fact.closedBefore = layout.closesGroups() ? markAt(newestScan) : announced;
      byte[] mark = late.take(fact.identity(identities));
      if (mark != null) {
        fact.markLate(SortedKeys.fromSortable(mark, 0), identities);
      }
    }
  }

  /** Comes after the flush of all that this task has for the groups. */
  void flush() {
    greatest.flush();
    if (layout.closesGroups() && markAt(newestScan) > announced) {
      announced = markAt(newestScan);
      context.state().put(ANNOUNCED, SortedKeys.sortable(announced));
      AvroOutput out = new AvroOutput();
      Message.PASSED.begin(out);
      out.writeLong(context.task());
      out.writeLong(announced);
      context.broadcast(Layout.GROUPS, out.toByteArray());
    }
  }

  private long markAt(long scan) {
    long time = greatest.before(scan);
    boolean none = layout.table().watermark() == null || time < Fact.NEVER + delay;
    return Math.max(announced, none ? Fact.NEVER : time - delay);
  }

  /**
   * A row that no longer says when it was ingested, such as a group's, is held against the clock.
   */
  private boolean isPlausible(long time, @Nullable Long ingestedAt) {
    return time - PLAUSIBLY_AHEAD <= (ingestedAt == null ? clock.millis() * 1000 : ingestedAt);
  }

  /** A filtered row moves nothing, unless only a join can tell that it is filtered. */
  private static boolean counts(GoldPlan plan, @Nullable Object[] row) {
    try {
      return plan.whereReadsJoined() || plan.keeps(row);
    } catch (EvaluationException e) {
      return false;
    }
  }
}
