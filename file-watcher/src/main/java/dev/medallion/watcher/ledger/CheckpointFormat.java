package dev.medallion.watcher.ledger;

import dev.medallion.watcher.ledger.internal.FileCheckpoint;
import dev.medallion.watcher.read.internal.Gaps;
import dev.medallion.watcher.read.internal.Gaps.Gap;
import java.io.DataInput;
import java.io.DataOutput;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The end of a file's entry in the {@link LedgerFormat}. */
final class CheckpointFormat {
  private CheckpointFormat() {}

  static void write(@Nullable FileCheckpoint checkpoint, DataOutput out) throws IOException {
    out.writeBoolean(checkpoint != null);
    if (checkpoint == null) {
      return;
    }
    out.writeLong(checkpoint.size());
    Gaps gaps = checkpoint.gaps();
    out.writeInt(gaps.ranges().size());
    for (Gap gap : gaps.ranges()) {
      out.writeLong(gap.from());
      out.writeLong(gap.to());
      out.writeLong(gap.rows());
    }
    out.writeInt(gaps.columns());
    out.writeLong(gaps.layout());
    out.writeUTF(checkpoint.identity());
    out.writeLong(checkpoint.sampled());
    out.writeUTF(checkpoint.hashState());
    out.writeLong(checkpoint.verifiedSize());
    out.writeLong(checkpoint.verifiedAt());
  }

  static @Nullable FileCheckpoint read(DataInput in) throws IOException {
    if (!in.readBoolean()) {
      return null;
    }
    long size = in.readLong();
    List<Gap> gaps = new ArrayList<>();
    for (int left = in.readInt(); left > 0; left--) {
      gaps.add(new Gap(in.readLong(), in.readLong(), in.readLong()));
    }
    return new FileCheckpoint(
        size,
        new Gaps(gaps, in.readInt(), in.readLong()),
        in.readUTF(),
        in.readLong(),
        in.readUTF(),
        in.readLong(),
        in.readLong());
  }
}
