package dev.medallion.lake.rows;

import dev.medallion.schemas.RowSchema;
import java.io.IOException;
import java.nio.file.Path;
import java.time.ZoneOffset;
import org.jspecify.annotations.Nullable;

/** Reads one data file's rows as objects, holding one row group at a time. */
public final class FileRowCursor implements AutoCloseable {
  private final RowReader reader;
  private final RowSchema schema;
  private @Nullable Batch batch;
  private int group;
  private int row;

  /** A column that the file lacks is null. */
  public FileRowCursor(Path file, RowSchema schema) throws IOException {
    this.reader = new RowReader(file, ZoneOffset.UTC);
    this.schema = schema;
  }

  /** The next row, or null after the last. */
  public @Nullable Object @Nullable [] next() throws IOException {
    while (batch == null || row == batch.size) {
      if (group == reader.groups()) {
        return null;
      }
      batch = reader.read(group++, schema);
      row = 0;
    }
    @Nullable Object[] values = new Object[batch.columns.length];
    for (int i = 0; i < values.length; i++) {
      values[i] = batch.columns[i].get(row);
    }
    row++;
    return values;
  }

  @Override
  public void close() throws IOException {
    reader.close();
  }
}
