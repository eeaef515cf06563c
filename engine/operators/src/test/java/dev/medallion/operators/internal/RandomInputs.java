package dev.medallion.operators.internal;

import dev.medallion.pipeline.TableName;
import dev.medallion.schemas.Column;
import dev.medallion.schemas.ColumnType;
import dev.medallion.schemas.Lineage;
import dev.medallion.schemas.RowSchema;
import dev.medallion.schemas.wire.Change;
import dev.medallion.schemas.wire.Envelope;
import dev.medallion.testing.PipelineDriver;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.TreeMap;
import java.util.stream.Stream;

/** Writes random changes to the inputs of a {@link RandomChanges} table, as silver would. */
final class RandomInputs {
  private static final RowSchema LOOKUP =
      RowSchema.of(new Column("code", ColumnType.LONG), new Column("name", ColumnType.STRING));

  /** A row as it was written, since that is how it is taken back. */
  private record Written(
      String table, int partition, RowSchema schema, Envelope envelope, Map<String, Object> row) {}

  private final PipelineDriver driver;
  private final RandomChanges.Setting setting;
  private final Random random;
  private final List<Written> rows = new ArrayList<>();
  private final List<Map<String, Object>> ever = new ArrayList<>();
  private final Map<Long, Written> lookup = new TreeMap<>();
  private long arrival;

  RandomInputs(PipelineDriver driver, RandomChanges.Setting setting, Random random) {
    this.driver = driver;
    this.setting = setting;
    this.random = random;
  }

  /** One scan, on this day, in which n has this type. */
  void change(long day, ColumnType typeOfN) {
    for (int left = 1 + random.nextInt(30); left > 0; left--) {
      int kind = random.nextInt(10);
      if (kind < 2) {
        changeLookup(day);
      } else if (kind < 6 && setting.removes() && !rows.isEmpty()) {
        Written old = rows.remove(random.nextInt(rows.size()));
        write(old, kind < 4 ? Change.DELETE : Change.UPDATE_PREIMAGE);
        if (kind >= 4) {
          add(day, typeOfN, old.partition(), Change.UPDATE_POSTIMAGE);
        }
      } else {
        add(
            day,
            typeOfN,
            random.nextInt(setting.removes() ? setting.partitions() : 1),
            Change.INSERT);
      }
    }
  }

  /** Where rows can go. */
  void removeAll() {
    while (setting.removes() && !rows.isEmpty()) {
      write(rows.remove(random.nextInt(rows.size())), Change.DELETE);
    }
  }

  RandomChanges.Inputs now() {
    Map<Object, String> names = new HashMap<>();
    lookup.forEach((code, written) -> names.put(code, (String) written.row().get("name")));
    return new RandomChanges.Inputs(
        rows.stream().map(Written::row).toList(), List.copyOf(ever), names);
  }

  private void add(long day, ColumnType typeOfN, int partition, Change change) {
    Map<String, Object> row = new HashMap<>();
    row.put("seq", ++arrival);
    row.put("partition", partition);
    row.put("day", day);
    row.put("t", sometimesNull((day + random.nextInt(6) - 5) * RandomChanges.DAY));
    row.put("id", sometimesNull(random.nextBoolean() ? 1 : random.nextInt(12)));
    row.put("g", sometimesNull(random.nextInt(4)));
    row.put("n", sometimesNull(random.nextInt(6)));
    row.put("op", random.nextInt(6) == 0 ? "D" : "U");
    row.put(Lineage.INGESTED_AT.name(), day * RandomChanges.DAY);
    List<Column> columns = new ArrayList<>();
    Stream.of("seq", "day", "id", "g")
        .forEach(name -> columns.add(new Column(name, ColumnType.LONG)));
    columns.addAll(
        List.of(
            new Column("t", ColumnType.TIMESTAMP),
            new Column("n", typeOfN),
            new Column("op", ColumnType.STRING)));
    if (typeOfN.equals(ColumnType.LONG)) {
      columns.add(new Column("added_later", ColumnType.STRING));
    }
    columns.add(Lineage.INGESTED_AT);
    Written written =
        new Written(
            setting.input(),
            partition,
            RowSchema.of(columns),
            new Envelope(change, day + 1, arrival),
            row);
    rows.add(written);
    ever.add(row);
    write(written, change);
  }

  private void changeLookup(long day) {
    long code = random.nextInt(4);
    Written old = lookup.remove(code);
    boolean deletes = old != null && random.nextInt(3) == 0;
    if (old != null) {
      write(old, deletes ? Change.DELETE : Change.UPDATE_PREIMAGE);
    }
    if (!deletes) {
      Map<String, Object> row = Map.of("code", code, "name", "name " + random.nextInt(3));
      Envelope envelope = new Envelope(Change.INSERT, day + 1, ++arrival);
      lookup.put(
          code,
          new Written("silver.lookup", (int) code % setting.partitions(), LOOKUP, envelope, row));
      write(lookup.get(code), old == null ? Change.INSERT : Change.UPDATE_POSTIMAGE);
    }
  }

  private void write(Written written, Change change) {
    String topic = driver.topics().of(TableName.parse(written.table()).orElseThrow());
    Object[] values = new Object[written.schema().size()];
    for (int i = 0; i < values.length; i++) {
      Column column = written.schema().column(i);
      Object value = written.row().get(column.name());
      values[i] =
          value instanceof Long whole && column.type().equals(ColumnType.INT)
              ? (Object) whole.intValue()
              : value;
    }
    driver.feedTopic(
        topic,
        written.partition(),
        driver
            .schemas()
            .register(topic, written.schema())
            .encode(written.envelope().as(change), values));
  }

  private Long sometimesNull(long value) {
    return random.nextInt(15) == 0 ? null : value;
  }
}
