package dev.medallion.watcher.ledger;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.medallion.pipeline.TableName;
import dev.medallion.runtime.internal.amendments.ArrivalRange;
import dev.medallion.schemas.Column;
import dev.medallion.schemas.FormatVersion;
import dev.medallion.schemas.MedallionException;
import dev.medallion.watcher.ledger.FileEntry.Listing;
import dev.medallion.watcher.ledger.FileEntry.Loaded;
import dev.medallion.watcher.ledger.FileEntry.Status;
import dev.medallion.watcher.ledger.internal.FileRecords;
import dev.medallion.watcher.ledger.internal.Footer;
import dev.medallion.watcher.ledger.internal.LastListing;
import dev.medallion.watcher.ledger.internal.OffsetSpan;
import dev.medallion.watcher.ledger.internal.Reading;
import dev.medallion.watcher.read.internal.memory.MemoryFormat;
import dev.medallion.watcher.read.internal.memory.TableMemory;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.DataInput;
import java.io.DataInputStream;
import java.io.DataOutput;
import java.io.DataOutputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;

/**
 * The ledger's records. A key is KIND:TABLE:NAME in UTF-8, such as "file:orders:jan.csv". A value
 * is the format version in one byte, then the entry's fields as DataOutput writes them.
 */
final class LedgerFormat {
  static final FormatVersion FORMAT = new FormatVersion("ledger", 4);
  static final String SOURCE = "source";
  static final String FILE = "file";
  static final String TOPIC = "topic";
  static final String RECORDS = "records";
  static final String LISTING = "listing";
  static final String MEMORY = "memory";

  private static final Status[] STATUSES = Status.values();

  private LedgerFormat() {}

  static byte[] key(String kind, TableName table, String name) {
    return (kind + ":" + Column.fold(table.name()) + ":" + name).getBytes(UTF_8);
  }

  static byte[] encode(SourceEntry entry) {
    return write(
        out -> {
          out.writeUTF(entry.owner());
          out.writeLong(entry.scan());
          out.writeBoolean(entry.scanOpen());
          out.writeLong(entry.arrivals());
        });
  }

  static byte[] encode(TopicEntry entry) {
    return write(
        out -> {
          out.writeUTF(entry.topicId());
          out.writeInt(entry.offsets().size());
          for (Map.Entry<Integer, Long> next : new TreeMap<>(entry.offsets()).entrySet()) {
            out.writeInt(next.getKey());
            out.writeLong(next.getValue());
          }
        });
  }

  static byte[] encode(FileEntry entry) {
    return write(
        out -> {
          out.writeByte(entry.status().ordinal());
          out.writeLong(entry.stamp().size());
          out.writeLong(entry.stamp().modified());
          out.writeUTF(entry.stamp().tag());
          out.writeBoolean(entry.seen() != null);
          if (entry.seen() != null) {
            writeDigest(entry.seen(), out);
          }
          out.writeLong(entry.options());
          writeDigest(entry.loaded().bytes(), out);
          out.writeLong(entry.loaded().rows());
          out.writeBoolean(entry.loaded().complete());
          out.writeBoolean(entry.loaded().canGrow());
          out.writeBoolean(entry.listing() != null);
          if (entry.listing() != null) {
            writeListing(entry.listing(), out);
          }
          out.writeBoolean(entry.archived());
          out.writeLong(entry.loaded().erased());
          out.writeLong(entry.refusedKnowing());
          Reading reading = entry.loaded().reading();
          MemoryFormat.writeAssumed(reading.assumed(), out);
          out.writeLong(reading.rowShift());
          out.writeBoolean(reading.byEarlierReaders());
          out.writeLong(reading.footer().rows());
          out.writeLong(reading.footer().arrival());
          out.writeUTF(reading.footer().path());
          CheckpointFormat.write(reading.checkpoint(), out);
        });
  }

  static byte[] encode(FileRecords entry) {
    return write(
        out -> {
          out.writeInt(entry.ranges().size());
          for (ArrivalRange range : entry.ranges()) {
            out.writeUTF(range.path());
            out.writeLong(range.after());
            out.writeLong(range.upTo());
          }
          out.writeInt(entry.spans().size());
          for (OffsetSpan span : entry.spans()) {
            out.writeLong(span.from());
            out.writeLong(span.to());
          }
          out.writeLong(Objects.requireNonNullElse(entry.unfinishedFrom(), -1L));
        });
  }

  static byte[] encode(LastListing entry) {
    return write(
        out -> {
          out.writeUTF(entry.volume());
          out.writeLong(entry.filesBeforeLoss());
        });
  }

  static byte[] encode(TableMemory memory) {
    return write(out -> MemoryFormat.write(memory, out));
  }

  static TableMemory memory(byte[] value) {
    return read(value, MemoryFormat::read);
  }

  static FileRecords records(byte[] value) {
    return read(
        value,
        in -> {
          List<ArrivalRange> ranges = new ArrayList<>();
          for (int left = in.readInt(); left > 0; left--) {
            ranges.add(new ArrivalRange(in.readUTF(), in.readLong(), in.readLong()));
          }
          List<OffsetSpan> spans = new ArrayList<>();
          for (int left = in.readInt(); left > 0; left--) {
            spans.add(new OffsetSpan(in.readLong(), in.readLong()));
          }
          long unfinishedFrom = in.readLong();
          return new FileRecords(ranges, spans, unfinishedFrom < 0 ? null : unfinishedFrom);
        });
  }

  static LastListing lastListing(byte[] value) {
    return read(value, in -> new LastListing(in.readUTF(), in.readLong()));
  }

  static SourceEntry source(byte[] value) {
    return read(
        value, in -> new SourceEntry(in.readUTF(), in.readLong(), in.readBoolean(), in.readLong()));
  }

  static TopicEntry topic(byte[] value) {
    return read(
        value,
        in -> {
          String id = in.readUTF();
          Map<Integer, Long> offsets = new HashMap<>();
          for (int left = in.readInt(); left > 0; left--) {
            offsets.put(in.readInt(), in.readLong());
          }
          return new TopicEntry(id, offsets);
        });
  }

  static FileEntry file(byte[] value) {
    return read(
        value,
        in -> {
          FileEntry entry =
              new FileEntry(
                  STATUSES[in.readByte()],
                  new Stamp(in.readLong(), in.readLong(), in.readUTF()),
                  in.readBoolean() ? readDigest(in) : null,
                  in.readLong(),
                  new Loaded(readDigest(in), in.readLong(), in.readBoolean(), in.readBoolean()),
                  in.readBoolean() ? readListing(in) : null);
          if (value[0] >= 2) {
            entry = in.readBoolean() ? entry.asArchived() : entry;
            entry = entry.with(entry.loaded().withErased(in.readLong()), entry.listing());
          }
          boolean isEarlier = value[0] < 3;
          entry = entry.refusedKnowing(isEarlier ? FileEntry.EARLIER_READERS : in.readLong());
          Reading reading =
              isEarlier
                  ? Reading.EARLIER
                  : new Reading(
                      MemoryFormat.readAssumed(in),
                      in.readLong(),
                      in.readBoolean(),
                      new Footer(in.readLong(), in.readLong(), in.readUTF()),
                      value[0] < 4 ? null : CheckpointFormat.read(in));
          return entry.with(entry.loaded().with(reading), entry.listing());
        });
  }

  private static void writeDigest(Digest digest, DataOutput out) throws IOException {
    out.writeLong(digest.size());
    out.writeLong(digest.hash());
  }

  private static Digest readDigest(DataInput in) throws IOException {
    return new Digest(in.readLong(), in.readLong());
  }

  private static void writeListing(Listing listing, DataOutput out) throws IOException {
    out.writeUTF(listing.table());
    out.writeByte(listing.status().ordinal());
    out.writeLong(listing.rows());
    out.writeBoolean(listing.reason() != null);
    if (listing.reason() != null) {
      out.writeUTF(listing.reason());
    }
    out.writeLong(listing.size());
    out.writeLong(listing.updatedAt());
  }

  private static Listing readListing(DataInput in) throws IOException {
    return new Listing(
        in.readUTF(),
        STATUSES[in.readByte()],
        in.readLong(),
        in.readBoolean() ? in.readUTF() : null,
        in.readLong(),
        in.readLong());
  }

  private interface Writer {
    void writeTo(DataOutput out) throws IOException;
  }

  private interface Reader<T> {
    T readFrom(DataInput in) throws IOException;
  }

  private static byte[] write(Writer fields) {
    ByteArrayOutputStream bytes = new ByteArrayOutputStream(160);
    bytes.write(FORMAT.current());
    try {
      fields.writeTo(new DataOutputStream(bytes));
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    return bytes.toByteArray();
  }

  private static <T> T read(byte[] value, Reader<T> fields) {
    try {
      DataInput in = new DataInputStream(new ByteArrayInputStream(value));
      FORMAT.check(in.readUnsignedByte());
      return fields.readFrom(in);
    } catch (MedallionException e) {
      throw new SourceStop(MedallionException.causeOf(e), e);
    } catch (IOException | ArrayIndexOutOfBoundsException | IllegalArgumentException e) {
      throw new SourceStop(
          "An entry of the ledger is damaged, so going on could lose or double rows."
              + " \"medallion reset --yes\" removes the tables so that the files are loaded afresh.",
          e);
    }
  }
}
