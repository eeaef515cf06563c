package dev.medallion.watcher.feed;

import java.util.concurrent.atomic.LongAdder;

/** What this run has committed, over all sources. */
public record Tally(
    LongAdder files, LongAdder rows, LongAdder bytes, LongAdder refused, LongAdder changed) {

  public Tally() {
    this(new LongAdder(), new LongAdder(), new LongAdder(), new LongAdder(), new LongAdder());
  }
}
