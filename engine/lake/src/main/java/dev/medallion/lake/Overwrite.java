package dev.medallion.lake;

import dev.medallion.lake.parquet.ParquetFiles;
import dev.medallion.runtime.internal.Retry;
import dev.medallion.runtime.storage.internal.TempFolder;
import dev.medallion.schemas.RowSchema;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.BiFunction;
import org.jspecify.annotations.Nullable;

/** Makes some Parquet files a table's only rows, and tries again if another writer comes first. */
record Overwrite(
    DeltaTable table, RowSchema schema, List<Path> parquetFiles, Map<String, String> properties) {
  private static final int ATTEMPTS = 10;

  void commitWith(BiFunction<@Nullable TableSnapshot, Edit, TableSnapshot> committer) {
    Retry.atOnce(ATTEMPTS).on(CommitConflict.class::isInstance, () -> attempt(committer));
  }

  /** A commit uses up its files, so each attempt gives it copies. */
  private TableSnapshot attempt(
      BiFunction<@Nullable TableSnapshot, Edit, TableSnapshot> committer) {
    TableSnapshot before = table.snapshot().orElse(null);
    List<NewFile> files = new ArrayList<>();
    try {
      for (Path file : parquetFiles) {
        long rows = ParquetFiles.rows(file);
        if (rows > 0) {
          files.add(new NewFile(Files.copy(file, table.scratchFile()), rows));
        }
      }
      List<DataFile> old = before == null ? List.of() : before.files();
      long rows = files.stream().mapToLong(NewFile::rows).sum();
      return committer.apply(
          before,
          new Edit(
              Edit.Kind.REPLACE,
              schema,
              properties,
              files,
              old,
              Map.of(),
              rows,
              before == null ? 0 : before.rows()));
    } catch (IOException e) {
      throw table.folder().failure("write", e);
    } finally {
      files.forEach(file -> TempFolder.discard(file.path()));
    }
  }
}
