package dev.medallion.bronze;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.core.io.JsonStringEncoder;
import dev.medallion.pipeline.BronzeTable.NewColumns;
import dev.medallion.pipeline.ReadOptions;
import dev.medallion.schemas.Column;
import dev.medallion.schemas.ColumnType;
import dev.medallion.schemas.ColumnType.Kind;
import dev.medallion.schemas.Lineage;
import dev.medallion.schemas.internal.ErrorColumn;
import dev.medallion.schemas.internal.NestedJson;
import dev.medallion.schemas.internal.NestedTypes;
import dev.medallion.schemas.internal.NullValues;
import dev.medallion.schemas.text.RawColumn;
import dev.medallion.schemas.text.RawLayout;
import dev.medallion.schemas.wire.AvroInput;
import dev.medallion.schemas.wire.AvroOutput;
import dev.medallion.schemas.wire.Envelope;
import dev.medallion.schemas.wire.internal.ColumnLocator;
import java.time.ZoneId;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Turns the records of one raw schema into bronze records, from bytes to bytes. Every name is
 * looked up when it is made, and none per row. For one thread.
 */
public final class RowTyper {
  /** The heap that one {@link RawField} takes, with its conversion and parsers. */
  private static final int BYTES_PER_COLUMN = 768;

  private final int schemaId;
  private final int nestedFields;
  private final int firstLineageColumn;
  private final RawField[] sources;
  private final ColumnType[] types;
  private final @Nullable RawField[] byColumn;
  private final RawField[] alwaysRescued;
  private final ColumnLocator locator;
  private final AvroInput in = new AvroInput();
  private final AvroOutput out = new AvroOutput();
  private final List<Rescue> rescues = new ArrayList<>();
  private final List<UnclearTime> unclearTimes = new ArrayList<>();
  private final @Nullable NullValues nulls;

  /**
   * Plans the typing.
   *
   * @param table the table's columns {@link BronzeColumns#after} this layout
   * @param schemaId the id of the table's schema, for the records that are made
   */
  public RowTyper(
      RawLayout layout, BronzeColumns table, int schemaId, ReadOptions options, ZoneId zone) {
    this.schemaId = schemaId;
    this.types = table.current().columns().stream().map(Column::type).toArray(ColumnType[]::new);
    this.nestedFields = Stream.of(types).mapToInt(NestedTypes::countFields).sum();
    this.sources = new RawField[layout.columns().size()];
    this.byColumn = new RawField[types.length];
    TypingRules rules = TypingRules.of(options, table.declared(), zone, unclearTimes::add);
    this.nulls = rules.nulls();
    List<String> names = table.names(layout);
    int[] places = table.places(layout);
    List<RawField> unplaced = new ArrayList<>();
    for (int i = 0; i < sources.length; i++) {
      RawColumn raw = layout.columns().get(i);
      boolean placed = places[i] >= 0;
      Optional<String> errorsOf = ErrorColumn.owner(raw);
      Column target =
          placed
              ? table.current().column(places[i])
              : new Column(errorsOf.orElse(names.get(i)), ColumnType.VOID);
      Rescue.Cause otherwise =
          BronzeColumns.mayBecomeColumn(raw)
              ? Rescue.Cause.NEW_COLUMN
              : errorsOf.isPresent() ? Rescue.Cause.ERROR_CELL : Rescue.Cause.SURPLUS_FIELD;
      sources[i] =
          new RawField(
              target.name(),
              raw.stored(),
              new Conversion(raw, target, rules),
              target.type().isNested()
                  ? new NestedConversion(raw, target, table.newColumns(), rules)
                  : null,
              placed ? Rescue.Cause.MISFIT : otherwise);
      if (placed) {
        byColumn[places[i]] = sources[i];
      } else if (otherwise != Rescue.Cause.NEW_COLUMN || table.newColumns() != NewColumns.IGNORE) {
        unplaced.add(sources[i]);
      }
    }
    this.alwaysRescued = unplaced.toArray(RawField[]::new);
    List<ColumnType> stored = new ArrayList<>();
    Stream.of(sources).forEach(source -> stored.add(source.stored));
    if (layout.marksNotData()) {
      stored.add(ColumnType.STRING);
    }
    this.firstLineageColumn = stored.size();
    Lineage.COLUMNS.forEach(column -> stored.add(column.type()));
    this.locator = new ColumnLocator(stored);
  }

  /**
   * The bronze record for a raw one.
   *
   * @throws CorruptRecordException when the record is not of the raw schema
   */
  public byte[] type(byte[] raw) {
    out.begin(schemaId, in.begin(raw));
    return typeColumns(raw);
  }

  /** The same under another envelope. */
  byte[] type(byte[] raw, Envelope envelope) {
    in.begin(raw);
    out.begin(schemaId, envelope);
    return typeColumns(raw);
  }

  private byte[] typeColumns(byte[] raw) {
    locateColumns();
    rescues.clear();
    unclearTimes.clear();
    for (int i = 0; i < types.length; i++) {
      RawField source = byColumn[i];
      if (source == null || source.isNull()) {
        out.writeColumn(types[i], null);
      } else if (source.isCopy) {
        // Neighbours that are copied too go in the same move.
        int end = source.end;
        while (isCopiedFrom(i + 1, end)) {
          i++;
          end = requireNonNull(byColumn[i]).end;
        }
        out.copy(raw, source.start, end - source.start);
      } else if (!convert(source, raw)) {
        out.writeColumn(types[i], null);
        rescue(source, raw, types[i]);
      }
    }
    for (RawField source : alwaysRescued) {
      if (!source.isNull()) {
        rescue(source, raw, ColumnType.VOID);
      }
    }
    out.writeColumn(ColumnType.STRING, rescues.isEmpty() ? null : rescuedData());
    int lineageStart = locator.start(firstLineageColumn);
    out.copy(raw, lineageStart, raw.length - lineageStart);
    return out.toByteArray();
  }

  /** The text columns in which the last record has what looks like a JSON object or array. */
  List<String> textColumnsWithJson() {
    List<String> names = new ArrayList<>(0);
    for (int i = 0; i < types.length; i++) {
      RawField source = byColumn[i];
      if (source != null
          && source.isText
          && types[i].kind() == Kind.STRING
          && !source.isNull()
          && NestedJson.resembles(in.array(), source.textStart, source.end)) {
        names.add(source.name);
      }
    }
    return names;
  }

  /** The values of the last record that went to {@code _rescued_data}. */
  List<Rescue> rescues() {
    return rescues;
  }

  /** Whether the last record has a value in {@code _rescued_data}. */
  public boolean hasRescued() {
    return !rescues.isEmpty();
  }

  /**
   * The columns with the types that {@code new_types: widen} would give them for the last record.
   */
  public BronzeColumns widened(BronzeColumns table) {
    return needsWiderColumns() ? new WiderColumns(Map.of()).with(rescues).applyTo(table) : table;
  }

  /**
   * Says which values of the last record do not fit, or are unclear, each under a key that like
   * values of other records share.
   */
  public void describeDoubts(long row, Map<String, String> doubts) {
    if (rescues.isEmpty() && unclearTimes.isEmpty()) {
      return;
    }
    String place = "row " + row;
    unclearTimes.forEach(time -> doubts.computeIfAbsent(time.key(), key -> time.warning(place)));
    rescues.stream()
        .filter(Rescue::isMisfit)
        .forEach(
            rescue -> doubts.computeIfAbsent(rescue.column(), key -> rescue.describeMisfit(place)));
  }

  /** Whether wider inferred columns would have held some of those. */
  boolean needsWiderColumns() {
    return !rescues.isEmpty() && rescues.stream().anyMatch(rescue -> rescue.widened() != null);
  }

  /** The last record's local times that a clock change repeats or skips. */
  List<UnclearTime> unclearTimes() {
    return unclearTimes;
  }

  /**
   * The heap that it takes, including its buffer, the last record and that record's rescued values.
   */
  long heapBytes() {
    long rescued = rescues.stream().mapToLong(rescue -> 2L * rescue.value().length()).sum();
    return (long) BYTES_PER_COLUMN * (sources.length + nestedFields + 1)
        + out.array().length
        + in.array().length
        + rescued;
  }

  private void locateColumns() {
    locator.locate(in);
    for (int i = 0; i < sources.length; i++) {
      RawField source = sources[i];
      source.start = locator.start(i);
      source.end = locator.start(i + 1);
      if (source.isText && !source.isNull()) {
        source.findText(in.array());
        if (nulls != null && nulls.includes(in.array(), source.textStart, source.end)) {
          source.end = source.start;
        }
      }
    }
  }

  /** Whether a column of the table is a copy of the raw value that starts at this byte. */
  private boolean isCopiedFrom(int column, int start) {
    RawField source = column < byColumn.length ? byColumn[column] : null;
    return source != null && source.isCopy && source.start == start && !source.isNull();
  }

  private boolean convert(RawField source, byte[] raw) {
    if (source.nested != null && source.isText) {
      String json = new String(raw, source.textStart, source.end - source.textStart, UTF_8);
      // Blank text is no JSON, but in a CSV file it is null.
      if (!json.isBlank()) {
        return source.nested.write(json, out, rescues);
      }
    }
    return source.isText
        ? source.conversion.writeText(raw, source.textStart, source.end, out)
        : source.conversion.writeValue(value(source, raw), out);
  }

  private void rescue(RawField source, byte[] raw, ColumnType type) {
    String text = source.conversion.text(value(source, raw));
    ColumnType wider = source.conversion.widerFor(text);
    Column widened = wider == null ? null : new Column(source.name, wider);
    rescues.add(new Rescue(source.name, source.name, text, source.cause, type, widened));
  }

  private Object value(RawField source, byte[] raw) {
    in.reset(raw, source.start);
    return requireNonNull(in.readColumn(source.stored));
  }

  private String rescuedData() {
    JsonStringEncoder encoder = JsonStringEncoder.getInstance();
    StringBuilder json = new StringBuilder();
    for (Rescue rescue : rescues) {
      encoder.quoteAsString(rescue.path(), json.append(json.isEmpty() ? "{\"" : ",\""));
      encoder.quoteAsString(rescue.value(), json.append("\":\""));
      json.append('"');
    }
    return json.append('}').toString();
  }
}
