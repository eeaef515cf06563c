package dev.medallion.watcher.read;

import static java.util.Objects.requireNonNull;

import dev.medallion.runtime.internal.MemoryBudget;
import dev.medallion.schemas.MedallionException;
import dev.medallion.schemas.text.RawColumn;
import dev.medallion.schemas.text.Spelling;
import dev.medallion.schemas.text.Utf8Text;
import dev.medallion.schemas.wire.AvroOutput;
import dev.medallion.watcher.read.internal.FileRange;
import dev.medallion.watcher.read.internal.MalformedContent;
import dev.medallion.watcher.read.internal.delta.DeltaView;
import dev.medallion.watcher.read.internal.packing.ByteSource;
import java.io.IOException;
import java.nio.channels.SeekableByteChannel;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.apache.parquet.VersionParser;
import org.apache.parquet.column.ColumnDescriptor;
import org.apache.parquet.column.page.PageReadStore;
import org.apache.parquet.column.page.PageReader;
import org.apache.parquet.format.ColumnChunk;
import org.apache.parquet.format.ColumnMetaData;
import org.apache.parquet.format.RowGroup;
import org.apache.parquet.schema.MessageType;
import org.apache.parquet.schema.Type;
import org.jspecify.annotations.Nullable;

/** One pass over a Parquet file, which gives each row as Avro and any fault as a refusal. */
final class ParquetRows implements TypedRows {
  /** Each slice costs the thread that joins them one copy for each row. */
  private static final int MOST_SLICES = 6;

  /** One of some equal shares of the columns, which has such a share of each limit too. */
  private record Slice(int index, int of) {
    void keepIn(List<?> columns) {
      int all = columns.size();
      columns.subList((index + 1) * all / of, all).clear();
      columns.subList(0, index * all / of).clear();
    }
  }

  private final SeekableByteChannel file;
  private final Settings settings;
  private final ParquetFooter footer;
  private final List<ParquetColumn> columns = new ArrayList<>();
  private final List<RawColumn> described = new ArrayList<>();
  private final Iterator<RowGroup> groups;
  private final AvroOutput row = new AvroOutput();
  private final PageMemory memory;
  private final int rowLimit;
  private long leftInGroup;
  private long rows;

  private ParquetRows(
      SeekableByteChannel file,
      long size,
      Settings settings,
      @Nullable DeltaView table,
      Slice slice)
      throws IOException {
    this.memory = new PageMemory(MemoryBudget.PROCESS, slice.of());
    this.rowLimit = settings.limits().rowBytes() / slice.of();
    this.file = file;
    this.settings = settings;
    this.footer = ParquetFooter.read(file, size, settings);
    this.groups = footer.groups().iterator();
    if (table == null) {
      footer.schema().getFields().forEach(field -> add(field, footer.schema()));
    } else {
      MessageType schema = table.rename(footer.schema(), footer.groups());
      for (DeltaView.TableColumn column : table.columns()) {
        if (schema.containsField(column.name())) {
          add(schema.getType(column.name()), schema);
        } else {
          add(column.name(), ParquetConstantColumn.of(column));
        }
      }
    }
    if (columns.size() > settings.limits().columns()) {
      throw settings.tooManyColumns();
    }
    if (described.stream().map(RawColumn::name).distinct().count() < columns.size()) {
      throw new MalformedContent("two of its columns have the very same name. Rename one.");
    }
    slice.keepIn(columns);
    slice.keepIn(described);
    if (slice.of() > 1) {
      forgetOtherColumns();
    }
  }

  /** A footer of many columns and row groups is too large for each slice to hold all of it. */
  private void forgetOtherColumns() {
    Set<String> own = described.stream().map(RawColumn::name).collect(Collectors.toSet());
    for (RowGroup group : footer.groups()) {
      group
          .getColumns()
          .removeIf(chunk -> !own.contains(chunk.getMeta_data().getPath_in_schema().get(0)));
    }
  }

  /** {@code table} is null unless it is a data file of a Delta table. */
  static Survey survey(Content content, Settings settings, @Nullable DeltaView table)
      throws Refusal, IOException {
    TypedRows.Source whole = () -> open(content, settings, table, new Slice(0, 1));
    if (settings.sharesOut(content)) {
      int count;
      try (TypedRows file = whole.open()) {
        count =
            Math.min(file.columns().size(), Math.min(Math.max(2, ReadTask.THREADS), MOST_SLICES));
      }
      List<TypedRows.Source> slices =
          IntStream.range(0, count)
              .<TypedRows.Source>mapToObj(
                  i -> () -> open(content, settings, table, new Slice(i, count)))
              .toList();
      try {
        if (count > 1) {
          return TypedSurvey.of(content, "Parquet", slices, settings);
        }
      } catch (Refusal ofOneSlice) {
        // Another may have an earlier fault. Or this one is only past its share of a limit.
      }
    }
    return TypedSurvey.of(content, "Parquet", List.of(whole), settings);
  }

  private static ParquetRows open(
      Content content, Settings settings, @Nullable DeltaView table, Slice slice)
      throws Refusal, IOException {
    ByteSource.Seekable file = content.openForSeeking();
    try {
      return new ParquetRows(file.channel(), file.size(), settings, table, slice);
    } catch (IOException | RuntimeException | OutOfMemoryError e) {
      file.close();
      throw refusal("", e);
    }
  }

  private void add(Type field, MessageType schema) {
    add(
        field.getName(),
        field.isPrimitive() && !field.isRepetition(Type.Repetition.REPEATED)
            ? new ParquetFlatColumn(
                schema.getColumnDescription(new String[] {field.getName()}),
                writer(footer.writer()))
            : new ParquetNestedColumn(field, footer.writer(), settings));
  }

  private void add(String name, ParquetColumn column) {
    columns.add(column);
    described.add(
        new RawColumn(name, column.type(), column.type(), column.origin(), Spelling.UNKNOWN)
            .holding(column.nested()));
  }

  @Override
  public List<RawColumn> columns() {
    return described;
  }

  @Override
  public @Nullable AvroOutput next() throws Refusal, IOException {
    rows++;
    try {
      while (leftInGroup <= 0 || columns.isEmpty()) {
        if (!groups.hasNext()) {
          return null;
        }
        begin(groups.next());
      }
      leftInGroup--;
      row.reset();
      for (int i = 0; i < columns.size(); i++) {
        columns.get(i).write(row);
        if (row.size() > rowLimit) {
          throw settings.rowTooLarge();
        }
      }
      return row;
    } catch (IOException | RuntimeException | OutOfMemoryError e) {
      // A damaged length makes the library allocate that much, hence OutOfMemoryError.
      throw refusal("at or just after row " + rows + ": ", e);
    }
  }

  @Override
  public void close() throws IOException {
    memory.clear();
    file.close();
  }

  private void begin(RowGroup group) {
    leftInGroup = group.getNum_rows();
    if (leftInGroup <= 0) {
      return;
    }
    memory.clear();
    Map<List<String>, PageReader> pages = new HashMap<>();
    for (ColumnChunk chunk : group.getColumns()) {
      ColumnMetaData about = chunk.getMeta_data();
      pages.put(
          about.getPath_in_schema(),
          new ParquetPages(file, footer.dataEnd(), about, settings.limits(), memory));
    }
    PageReadStore store =
        new PageReadStore() {
          @Override
          public PageReader getPageReader(ColumnDescriptor column) {
            return requireNonNull(pages.get(List.of(column.getPath())), "a column has no pages");
          }

          @Override
          public long getRowCount() {
            return group.getNum_rows();
          }
        };
    columns.forEach(column -> column.begin(store));
  }

  private static VersionParser.@Nullable ParsedVersion writer(String createdBy) {
    try {
      return VersionParser.parse(createdBy);
    } catch (VersionParser.VersionParseException | RuntimeException e) {
      return null;
    }
  }

  private static Refusal refusal(String place, Throwable failure) throws IOException {
    for (Throwable cause = failure; cause != null; cause = cause.getCause()) {
      if (cause instanceof MalformedContent) {
        return new Refusal(place + cause.getMessage(), failure);
      }
      if (cause instanceof FileRange.StorageFailure storage) {
        throw storage;
      }
    }
    if (failure instanceof OutOfMemoryError) {
      return new Refusal(
          place + "the Parquet data is damaged, or its pages need more memory than there is.",
          failure);
    }
    return new Refusal(
        "%sthe Parquet data is damaged (%s). Copy or write the file again."
            .formatted(place, Utf8Text.excerpt(MedallionException.causeOf(failure))),
        failure);
  }
}
