package dev.medallion.lake.rows;

import dev.medallion.runtime.internal.MemoryBudget;
import dev.medallion.schemas.RowSchema;
import java.io.IOException;
import java.nio.file.Path;
import java.time.ZoneOffset;
import org.jspecify.annotations.Nullable;

/** Reads one data file's rows as objects, holding a few of them at a time. */
public final class FileRowCursor implements AutoCloseable {
  private final MemoryBudget.Allowance memory = MemoryBudget.PROCESS.allow(Long.MAX_VALUE);
  private final DataFileReader reader;
  private final RowSchema schema;
  private @Nullable Slices slices;
  private @Nullable ColumnarBatch batch;
  private int group;
  private int row;

  /** A column that the file lacks is null. */
  public FileRowCursor(Path file, RowSchema schema) throws IOException {
    this.reader = new DataFileReader(file, ZoneOffset.UTC);
    this.schema = schema;
  }

  /** The next row, or null after the last. */
  public @Nullable Object @Nullable [] next() throws IOException {
    while (batch == null || row == batch.size) {
      if (slices != null && slices.hasNext()) {
        batch = slices.next();
        row = 0;
        memory.set(batch.footprint() + slices.footprint());
      } else if (group < reader.groups()) {
        slices = reader.read(group++, schema, DataFileReader.SMALL_SLICE);
      } else {
        return null;
      }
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
    memory.clear();
    reader.close();
  }
}
