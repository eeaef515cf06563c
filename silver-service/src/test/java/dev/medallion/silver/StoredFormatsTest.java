package dev.medallion.silver;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.medallion.pipeline.Pipeline;
import dev.medallion.pipeline.SilverTable;
import dev.medallion.pipeline.file.PipelineFile;
import dev.medallion.pipeline.plan.Shape;
import dev.medallion.pipeline.plan.SilverPlan;
import dev.medallion.runtime.stream.State;
import dev.medallion.schemas.Column;
import dev.medallion.schemas.ColumnType;
import dev.medallion.schemas.RowSchema;
import dev.medallion.schemas.wire.Envelope;
import dev.medallion.schemas.wire.RowCodec;
import java.math.BigDecimal;
import java.nio.file.Path;
import java.time.ZoneOffset;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class StoredFormatsTest {
  @Test
  void fingerprintOfARowNeverChanges() {
    Pipeline pipeline =
        PipelineFile.parse(
            "{name: p, lake: l, bronze: {a: {path: a}}, silver: {t: {from: bronze.a, dedup: all}}}",
            Path.of("pipeline.yaml"));
    RowSchema schema =
        RowSchema.of(
            new Column("name", ColumnType.STRING),
            new Column("Id", ColumnType.LONG),
            new Column("fare", ColumnType.DOUBLE),
            new Column("none", ColumnType.DATE),
            new Column("at", ColumnType.TIMESTAMP),
            new Column("price", ColumnType.decimal(5, 2)));
    SilverTable table = pipeline.tables(SilverTable.class).get(0);
    SilverPlan.Branch branch =
        SilverPlan.compile(table, input -> new Shape(schema, false), pipeline).branches().get(0);
    Slots row = new Slots(branch, schema, ZoneOffset.UTC);
    Object[] values = {"Zoë", 7L, 1.5, null, 1_700_000_000_000_000L, new BigDecimal("9.90")};
    row.load(new RowCodec(1, schema).encode(Envelope.PLAIN, values));

    Fingerprint fingerprint = new RowHasher(row, branch.compared(), ZoneOffset.UTC).hash();

    assertThat(HexFormat.of().formatHex(fingerprint.toBytes()))
        .isEqualTo("a1b55e3e2dd4a1fdb7e5f6c9785fa057");
  }

  @Test
  void stateOfALaterReleaseIsRefused() {
    State state = new MapState();
    state.put(Space.FORMAT.key(), new byte[] {2});

    assertThatThrownBy(() -> Space.checkVersion(state))
        .hasMessageContaining("state of a silver table has format version 2");
  }

  @Test
  void ranksOfNumbersSortByValueWhateverTheirType() {
    assertAscending(
        rank(ColumnType.LONG, null),
        rank(ColumnType.DOUBLE, Double.NEGATIVE_INFINITY),
        rank(ColumnType.DOUBLE, -1e300),
        rank(ColumnType.LONG, Long.MIN_VALUE),
        rank(ColumnType.DOUBLE, -10.5),
        rank(ColumnType.INT, -10),
        rank(ColumnType.DOUBLE, -1e-300),
        rank(ColumnType.DOUBLE, -0.0),
        rank(ColumnType.decimal(9, 4), new BigDecimal("0.0050")),
        rank(ColumnType.INT, 9),
        rank(ColumnType.LONG, 10L),
        rank(ColumnType.DOUBLE, 10.01),
        rank(ColumnType.LONG, Long.MAX_VALUE - 1),
        rank(ColumnType.LONG, Long.MAX_VALUE),
        rank(ColumnType.DOUBLE, Double.POSITIVE_INFINITY),
        rank(ColumnType.DOUBLE, Double.NaN));
    assertThat(rank(ColumnType.INT, 100))
        .isEqualTo(rank(ColumnType.DOUBLE, 100.0))
        .isEqualTo(rank(ColumnType.decimal(9, 2), new BigDecimal("100.00")));
  }

  @Test
  void ranksOfTextSortByCodePointAndOfTimesAcrossTheEpoch() {
    assertAscending(
        Stream.of("", "\0", "\0\0", "a", "a\0", "ab", "é", "\uFFFD", "😀")
            .map(text -> rank(ColumnType.STRING, text))
            .toArray(byte[][]::new));
    assertAscending(
        LongStream.of(Long.MIN_VALUE, -257, -256, -2, -1, 0, 1, 255, 256, Long.MAX_VALUE)
            .mapToObj(time -> rank(ColumnType.TIMESTAMP, time))
            .toArray(byte[][]::new));
  }

  private static byte[] rank(ColumnType type, Object value) {
    return new Rank().begin(0).value(type, value).end(new byte[] {(byte) 0xFF});
  }

  private static void assertAscending(byte[]... ranks) {
    for (int i = 1; i < ranks.length; i++) {
      assertThat(Arrays.compareUnsigned(ranks[i - 1], ranks[i])).as("rank %d", i).isNegative();
    }
  }
}
