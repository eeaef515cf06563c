package dev.medallion.lake.rows;

import dev.medallion.lake.DeltaTable;
import dev.medallion.runtime.storage.internal.TempFolder;
import dev.medallion.schemas.MedallionException;
import dev.medallion.schemas.RowSchema;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * The local files of one piece of work on a table. Closing it deletes those that were not
 * committed.
 */
final class Workspace implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(Workspace.class);

  private final DeltaTable table;
  private final List<Path> files = new ArrayList<>();
  private final List<DataFileWriter> writers = new ArrayList<>();

  Workspace(DeltaTable table) {
    this.table = table;
  }

  DataFileWriter writer(RowSchema schema) {
    return writer(schema, DataFileWriter.FILE_BYTES);
  }

  DataFileWriter writer(RowSchema schema, long fileBytes) {
    DataFileWriter writer = new DataFileWriter(schema, this::newFile, fileBytes);
    writers.add(writer);
    return writer;
  }

  MedallionException failure(IOException cause) {
    return new MedallionException(
        "Could not prepare the data files of %s: %s."
            .formatted(table.name(), MedallionException.causeOf(cause)),
        cause);
  }

  @Override
  public void close() {
    for (DataFileWriter writer : writers) {
      try {
        writer.abandon();
      } catch (IOException e) {
        LOG.debug("An unwanted file of {} did not close", table.name(), e);
      }
    }
    files.forEach(TempFolder::discard);
  }

  Path newFile() {
    Path file = table.scratchFile();
    files.add(file);
    return file;
  }
}
