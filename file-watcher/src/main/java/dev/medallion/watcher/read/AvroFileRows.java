package dev.medallion.watcher.read;

import dev.medallion.schemas.text.RawColumn;
import dev.medallion.schemas.wire.AvroOutput;
import dev.medallion.watcher.read.internal.MalformedContent;
import dev.medallion.watcher.read.internal.avro.AvroColumns;
import dev.medallion.watcher.read.internal.avro.AvroContainer;
import dev.medallion.watcher.read.internal.avro.BoundedDatums;
import dev.medallion.watcher.read.internal.packing.Expansion;
import java.io.IOException;
import java.io.InputStream;
import java.util.List;
import org.apache.avro.Schema;
import org.jspecify.annotations.Nullable;

/** One pass over an Avro container file. */
final class AvroFileRows implements TypedRows {
  private final InputStream file;
  private final Settings settings;
  private final AvroContainer container;
  private final AvroColumns columns;
  private final AvroOutput row = new AvroOutput();
  private long rows;

  private AvroFileRows(InputStream file, Expansion.Meter meter, Settings settings)
      throws IOException {
    this.file = file;
    this.settings = settings;
    this.container = new AvroContainer(file, settings.limits(), meter);
    Schema schema = container.schema();
    if (schema.getType() == Schema.Type.RECORD
        && schema.getFields().size() > settings.limits().columns()) {
      throw settings.tooManyColumns();
    }
    this.columns = new AvroColumns(schema);
  }

  static Survey survey(Content content, Settings settings) throws Refusal, IOException {
    Expansion.Meter meter = content.expansion().meter();
    return TypedSurvey.of(content, "Avro", List.of(() -> open(content, meter, settings)), settings);
  }

  @Override
  public List<RawColumn> columns() {
    return columns.columns();
  }

  @Override
  public @Nullable AvroOutput next() throws Refusal, IOException {
    rows++;
    try {
      if (!container.hasNext()) {
        return null;
      }
      row.reset();
      columns.write(container.next(), row);
      if (row.size() > settings.limits().rowBytes()) {
        throw settings.rowTooLarge();
      }
      return row;
    } catch (IOException | RuntimeException e) {
      throw refusal("row " + rows, e, settings);
    }
  }

  @Override
  public void close() throws IOException {
    try (file) {
      container.release();
    }
  }

  private static TypedRows open(Content content, Expansion.Meter meter, Settings settings)
      throws Refusal, IOException {
    InputStream file = content.open();
    try {
      return new AvroFileRows(file, meter, settings);
    } catch (IOException | RuntimeException | StackOverflowError e) {
      file.close();
      throw refusal("its header", e, settings);
    }
  }

  private static Refusal refusal(String place, Throwable failure, Settings settings)
      throws IOException {
    IOException fault =
        failure instanceof BoundedDatums.PastLimit limit
            ? limit.isTooDeep() ? settings.nestedTooDeeply() : settings.rowTooLarge()
            : MalformedContent.damaged("the Avro data", failure);
    return Refusal.of(place, fault, settings);
  }
}
