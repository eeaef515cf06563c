package dev.medallion.watcher.read;

import static java.util.Objects.requireNonNull;

import dev.medallion.schemas.ColumnType;
import dev.medallion.schemas.text.RawColumn.Origin;
import dev.medallion.schemas.wire.AvroOutput;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.function.UnaryOperator;
import org.apache.parquet.CorruptDeltaByteArrays;
import org.apache.parquet.VersionParser.ParsedVersion;
import org.apache.parquet.bytes.ByteBufferInputStream;
import org.apache.parquet.bytes.BytesUtils;
import org.apache.parquet.column.ColumnDescriptor;
import org.apache.parquet.column.Dictionary;
import org.apache.parquet.column.Encoding;
import org.apache.parquet.column.ValuesType;
import org.apache.parquet.column.page.DataPage;
import org.apache.parquet.column.page.DataPageV1;
import org.apache.parquet.column.page.DataPageV2;
import org.apache.parquet.column.page.DictionaryPage;
import org.apache.parquet.column.page.PageReadStore;
import org.apache.parquet.column.page.PageReader;
import org.apache.parquet.column.values.RequiresPreviousReader;
import org.apache.parquet.column.values.ValuesReader;
import org.apache.parquet.io.api.Binary;
import org.apache.parquet.schema.PrimitiveType.PrimitiveTypeName;
import org.jspecify.annotations.Nullable;

/** A column with one primitive value a row, which goes from its page to Avro with no record. */
final class ParquetFlatColumn implements ParquetColumn {
  private final ColumnDescriptor descriptor;
  private final PrimitiveTypeName stored;
  private final ParquetLeaf leaf;
  private final @Nullable ParsedVersion writer;
  private @Nullable PageReader pages;
  private @Nullable Dictionary dictionary;
  private int leftInPage;

  /** Both are null in a required column. The second is for the packing that old writers used. */
  private @Nullable ParquetRuns levels;

  private @Nullable ValuesReader oldLevels;

  /** Null unless the page's values are in the dictionary. */
  private @Nullable ParquetRuns ids;

  private @Nullable ValuesReader values;

  /** The writer's version tells how to work round that writer's known faults. */
  ParquetFlatColumn(ColumnDescriptor descriptor, @Nullable ParsedVersion writer) {
    this.descriptor = descriptor;
    this.stored = descriptor.getPrimitiveType().getPrimitiveTypeName();
    this.leaf = ParquetLeaf.of(descriptor.getPrimitiveType());
    this.writer = writer;
  }

  @Override
  public ColumnType type() {
    return leaf.type();
  }

  @Override
  public Origin origin() {
    return leaf.wallClock() ? Origin.WALL_CLOCK : Origin.VALUE;
  }

  @Override
  public void begin(PageReadStore group) {
    if (group.getPageReader(descriptor).getTotalValueCount() != group.getRowCount()) {
      throw new IllegalStateException("a column does not have one value for each row");
    }
    pages = group.getPageReader(descriptor);
    DictionaryPage entries = pages.readDictionaryPage();
    try {
      dictionary =
          entries == null ? null : entries.getEncoding().initDictionary(descriptor, entries);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    leftInPage = 0;
    values = null;
  }

  @Override
  public void write(AvroOutput out) throws IOException {
    if (leftInPage == 0) {
      nextPage();
    }
    leftInPage--;
    if (levels != null ? levels.next() == 0 : oldLevels != null && oldLevels.readInteger() == 0) {
      out.writeNull();
      return;
    }
    UnaryOperator<Object> convert = leaf.convert();
    if (convert != null) {
      out.writeColumn(leaf.type(), convert.apply(boxed()));
      return;
    }
    out.writePresent();
    switch (stored) {
      case BOOLEAN -> out.writeBoolean(values().readBoolean());
      case INT32 -> out.writeLong(nextInt());
      case INT64 -> out.writeLong(nextLong());
      case FLOAT ->
          out.writeDouble(
              ids == null ? values().readFloat() : dictionary().decodeToFloat(ids.next()));
      case DOUBLE ->
          out.writeDouble(
              ids == null ? values().readDouble() : dictionary().decodeToDouble(ids.next()));
      default -> out.writeBytes(nextBinary().getBytesUnsafe());
    }
  }

  private Object boxed() throws IOException {
    return switch (stored) {
      case INT32 -> Long.valueOf(nextInt());
      case INT64 -> Long.valueOf(nextLong());
      default -> nextBinary();
    };
  }

  private int nextInt() throws IOException {
    return ids == null ? values().readInteger() : dictionary().decodeToInt(ids.next());
  }

  private long nextLong() throws IOException {
    return ids == null ? values().readLong() : dictionary().decodeToLong(ids.next());
  }

  private Binary nextBinary() throws IOException {
    return ids == null ? values().readBytes() : dictionary().decodeToBinary(ids.next());
  }

  private ValuesReader values() {
    return requireNonNull(values);
  }

  private Dictionary dictionary() {
    return requireNonNull(dictionary, "a page has ids, but its column has no dictionary");
  }

  private void nextPage() throws IOException {
    DataPage page = requireNonNull(requireNonNull(pages).readPage(), "a page is missing");
    boolean isOptional = descriptor.getMaxDefinitionLevel() > 0;
    leftInPage = page.getValueCount();
    levels = null;
    oldLevels = null;
    if (page instanceof DataPageV2 second) {
      levels = isOptional ? new ParquetRuns(second.getDefinitionLevels().toInputStream(), 1) : null;
      startValues(second.getDataEncoding(), second.getData().toInputStream());
      return;
    }
    DataPageV1 first = (DataPageV1) page;
    ByteBufferInputStream in = first.getBytes().toInputStream();
    if (isOptional && first.getDlEncoding() == Encoding.RLE) {
      levels = new ParquetRuns(in.sliceStream(BytesUtils.readIntLittleEndian(in)), 1);
    } else if (isOptional) {
      oldLevels = first.getDlEncoding().getValuesReader(descriptor, ValuesType.DEFINITION_LEVEL);
      oldLevels.initFromPage(leftInPage, in);
    }
    startValues(first.getValueEncoding(), in);
  }

  private void startValues(Encoding encoding, ByteBufferInputStream in) throws IOException {
    if (encoding.usesDictionary()) {
      // A page of nulls may lack even the width of its ids.
      ids = new ParquetRuns(in, in.available() == 0 ? 0 : in.read());
      return;
    }
    ValuesReader previous = values;
    ids = null;
    values = encoding.getValuesReader(descriptor, ValuesType.VALUES);
    values.initFromPage(leftInPage, in);
    if (previous instanceof RequiresPreviousReader
        && values instanceof RequiresPreviousReader next
        && CorruptDeltaByteArrays.requiresSequentialReads(writer, encoding)) {
      next.setPreviousReader(previous);
    }
  }
}
