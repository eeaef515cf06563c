package dev.medallion.testing;

import static org.assertj.core.api.Assertions.assertThat;

import dev.medallion.pipeline.TableName;
import dev.medallion.runtime.progress.WholeScans;
import dev.medallion.runtime.stream.Step;
import dev.medallion.runtime.stream.StepContext;
import dev.medallion.schemas.Column;
import dev.medallion.schemas.ColumnType;
import dev.medallion.schemas.RowSchema;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.LongPredicate;

/**
 * Passes rows on when it is flushed, and checks what it is told of scans against the rows that it
 * gets. It remembers both in its state, so the checks hold across crashes.
 */
final class RelayStep implements Step {
  /** A row's number counts from 1 in its source. */
  static final RowSchema ROW =
      RowSchema.of(new Column("source", ColumnType.STRING), new Column("n", ColumnType.LONG));

  private final StepContext context;
  private final List<String> sources;
  private final LongPredicate keeps;
  private final Consumer<byte[]> next;
  private final List<byte[]> waiting = new ArrayList<>();

  /** {@code keeps} may also stop the table. */
  RelayStep(StepContext context, List<String> sources, LongPredicate keeps, Consumer<byte[]> next) {
    this.context = context;
    this.sources = sources;
    this.keeps = keeps;
    this.next = next;
  }

  @Override
  public void accept(TableName from, byte[] record) {
    receive(record);
  }

  @Override
  public void receive(byte[] record) {
    Object[] row = context.codecOf(record).decode(record).values();
    long number = (Long) row[1];
    if (keeps.test(number)) {
      waiting.add(record);
    }
    assertThat(number).as("a row after its scan has ended").isGreaterThan(get("whole " + row[0]));
    put("seen " + row[0], Math.max(number, get("seen " + row[0])));
  }

  @Override
  public void scansEnded(WholeScans scans) {
    for (String source : sources) {
      long whole = scans.of(source).arrivals();
      assertThat(whole).as("never goes back").isGreaterThanOrEqualTo(get("whole " + source));
      if (scans.exact()) {
        assertThat(get("seen " + source)).as("no row of a later scan").isLessThanOrEqualTo(whole);
      }
      put("whole " + source, whole);
    }
  }

  @Override
  public void flush() {
    waiting.forEach(next);
    waiting.clear();
  }

  private long get(String name) {
    byte[] value = context.state().get(name.getBytes(StandardCharsets.UTF_8));
    return value == null ? 0 : ByteBuffer.wrap(value).getLong();
  }

  private void put(String name, long value) {
    context
        .state()
        .put(name.getBytes(StandardCharsets.UTF_8), ByteBuffer.allocate(8).putLong(value).array());
  }
}
