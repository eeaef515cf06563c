package dev.medallion.runtime.progress.internal;

import dev.medallion.pipeline.TableName;
import dev.medallion.runtime.catalog.Catalog;
import dev.medallion.runtime.progress.ScanEnd;
import dev.medallion.runtime.progress.WholeScans;
import dev.medallion.schemas.FormatVersion;
import dev.medallion.schemas.wire.AvroInput;
import dev.medallion.schemas.wire.AvroOutput;
import java.util.HashMap;
import java.util.Map;
import org.apache.kafka.common.TopicPartition;

/**
 * A value of the progress topic: all that its writer has made of these scans lies before these
 * offsets. If the scans are exact, nothing else that it wrote does.
 *
 * @param offsets by {@link #nameOf partition}
 */
public record ScanReport(WholeScans scans, Map<String, Long> offsets) {
  /** What is true of a writer that has never reported: before offset 0 it wrote exactly nothing. */
  public static final ScanReport NONE = new ScanReport(new WholeScans(Map.of(), true), Map.of());

  private static final FormatVersion FORMAT = new FormatVersion("progress topic", 1);

  public ScanReport {
    offsets = Map.copyOf(offsets);
  }

  /** The watcher's report, for a partition that holds the rows of one source and no others. */
  public static ScanReport ofSource(
      TableName bronze, ScanEnd end, TopicPartition partition, long offset) {
    return new ScanReport(
        new WholeScans(Map.of(Catalog.key(bronze), end), true), Map.of(nameOf(partition), offset));
  }

  /** Such as shop.silver.orders/2. A table's partition has one writer, which goes by this name. */
  public static String nameOf(TopicPartition partition) {
    return partition.topic() + "/" + partition.partition();
  }

  /**
   * The offset to report after a transaction's last row. The commit marker takes an offset too, so
   * with a last row at 7 this is 9, and the writer's next row is at 9 or later.
   */
  public static long offsetAfter(long lastRow) {
    return lastRow + 2;
  }

  public static ScanReport decode(byte[] value) {
    AvroInput in = new AvroInput();
    in.reset(value, 0);
    FORMAT.check((int) in.readLong());
    boolean exact = in.readBoolean();
    Map<String, ScanEnd> sources = new HashMap<>();
    for (int left = in.readLength(); left > 0; left--) {
      sources.put(in.readString(), new ScanEnd(in.readLong(), in.readLong()));
    }
    Map<String, Long> offsets = new HashMap<>();
    for (int left = in.readLength(); left > 0; left--) {
      offsets.put(in.readString(), in.readLong());
    }
    in.end();
    return new ScanReport(new WholeScans(sources, exact), offsets);
  }

  public byte[] encode() {
    AvroOutput out = new AvroOutput();
    out.writeLong(FORMAT.current());
    out.writeBoolean(scans.exact());
    out.writeLong(scans.bySource().size());
    scans
        .bySource()
        .forEach(
            (source, end) -> {
              out.writeString(source);
              out.writeLong(end.scan());
              out.writeLong(end.arrivals());
            });
    out.writeLong(offsets.size());
    offsets.forEach(
        (name, offset) -> {
          out.writeString(name);
          out.writeLong(offset);
        });
    return out.toByteArray();
  }

  long offsetOf(TopicPartition partition) {
    return offsets.getOrDefault(nameOf(partition), 0L);
  }
}
