package dev.medallion.watcher.feed;

import dev.medallion.pipeline.TableName;
import dev.medallion.runtime.Meters;

/** Advances the meter of bytes read as one file is loaded, up to that file's size. */
final class ByteProgress {
  private final Meters meters;
  private final TableName table;
  private final long size;
  private long done;

  ByteProgress(Meters meters, TableName table, long size) {
    this.meters = meters;
    this.table = table;
    this.size = size;
  }

  void reach(double fraction) {
    long now = Math.round(size * fraction);
    meters.add(table, Meters.BYTES_READ, now - done);
    done = now;
  }
}
