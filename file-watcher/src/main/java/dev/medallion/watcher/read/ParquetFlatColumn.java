package dev.medallion.watcher.read;

import static java.util.Objects.requireNonNull;

import dev.medallion.schemas.ColumnType;
import dev.medallion.schemas.text.RawColumn.Origin;
import dev.medallion.schemas.wire.AvroOutput;
import java.util.function.UnaryOperator;
import org.apache.parquet.VersionParser.ParsedVersion;
import org.apache.parquet.column.ColumnDescriptor;
import org.apache.parquet.column.ColumnReader;
import org.apache.parquet.column.impl.ColumnReaderImpl;
import org.apache.parquet.column.page.PageReadStore;
import org.apache.parquet.io.api.PrimitiveConverter;
import org.apache.parquet.schema.PrimitiveType.PrimitiveTypeName;
import org.jspecify.annotations.Nullable;

/** A column with one primitive value a row, which goes from its page to Avro with no record. */
final class ParquetFlatColumn implements ParquetColumn {
  private static final PrimitiveConverter UNUSED = new PrimitiveConverter() {};

  private final ColumnDescriptor descriptor;
  private final PrimitiveTypeName stored;
  private final ParquetLeaf leaf;
  private final @Nullable ParsedVersion writer;
  private @Nullable ColumnReader reader;

  /** The writer's version lets the library work round that writer's known faults. */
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
    reader = new ColumnReaderImpl(descriptor, group.getPageReader(descriptor), UNUSED, writer);
  }

  @Override
  public void write(AvroOutput out) {
    ColumnReader values = requireNonNull(reader);
    UnaryOperator<Object> convert = leaf.convert();
    if (values.getCurrentDefinitionLevel() < descriptor.getMaxDefinitionLevel()) {
      out.writeNull();
    } else if (convert != null) {
      out.writeColumn(leaf.type(), convert.apply(boxed(values)));
    } else {
      out.writePresent();
      switch (stored) {
        case BOOLEAN -> out.writeBoolean(values.getBoolean());
        case INT32 -> out.writeLong(values.getInteger());
        case INT64 -> out.writeLong(values.getLong());
        case FLOAT -> out.writeDouble(values.getFloat());
        case DOUBLE -> out.writeDouble(values.getDouble());
        default -> out.writeBytes(values.getBinary().getBytesUnsafe());
      }
    }
    values.consume();
  }

  private Object boxed(ColumnReader values) {
    return switch (stored) {
      case INT32 -> Long.valueOf(values.getInteger());
      case INT64 -> Long.valueOf(values.getLong());
      default -> values.getBinary();
    };
  }
}
