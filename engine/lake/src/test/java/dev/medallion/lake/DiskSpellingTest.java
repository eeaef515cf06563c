package dev.medallion.lake;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class DiskSpellingTest {
  @TempDir Path table;

  @Test
  void fileIsNamedByTheFolderThatItsDiskLists() throws IOException {
    Files.createDirectories(table.resolve("city=Oslo/code=NO"));
    DiskSpelling disk = new DiskSpelling(table);

    assertThat(disk.of("city=oslo/code=no/a.parquet")).isEqualTo("city=Oslo/code=NO/a.parquet");
    assertThat(disk.of("a.parquet")).isEqualTo("a.parquet");
  }
}
