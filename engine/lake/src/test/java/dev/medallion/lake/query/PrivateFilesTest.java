package dev.medallion.lake.query;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.medallion.runtime.storage.NativeLibrary;
import dev.medallion.runtime.storage.PrivateFolder;
import java.io.IOException;
import java.net.URI;
import java.net.URL;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.time.ZoneOffset;
import java.util.zip.ZipEntry;
import java.util.zip.ZipOutputStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.DisabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;

@DisabledOnOs(OS.WINDOWS)
class PrivateFilesTest {
  @TempDir Path folder;

  @Test
  void folderThatOthersCanWriteOrRedirectIsNotUsed() throws IOException {
    Path own = PrivateFolder.at(folder.resolve("own")).orElseThrow();
    assertThat(PrivateFolder.at(Files.createSymbolicLink(folder.resolve("link"), own))).isEmpty();
    Files.setPosixFilePermissions(own, PosixFilePermissions.fromString("rwxrwxrwx"));
    assertThat(PrivateFolder.at(own)).isEmpty();
  }

  @Test
  void libraryIsUnpackedOnceAndAgainWhenCutShort() throws IOException {
    Path jar = folder.resolve("driver.jar");
    try (ZipOutputStream zip = new ZipOutputStream(Files.newOutputStream(jar))) {
      zip.putNextEntry(new ZipEntry("lib"));
      zip.write("native".getBytes(UTF_8));
    }
    URL packed = URI.create("jar:" + jar.toUri() + "!/lib").toURL();
    Path library = NativeLibrary.in(folder, packed, "lib.so").orElseThrow();
    Files.writeString(library, "marked");
    assertThat(NativeLibrary.in(folder, packed, "lib.so").orElseThrow()).hasContent("marked");
    Files.writeString(library, "na");
    assertThat(NativeLibrary.in(folder, packed, "lib.so").orElseThrow()).hasContent("native");
  }

  @Test
  void spillOfADeadProcessIsClearedByTheNext() throws Exception {
    Process dead = new ProcessBuilder("true").start();
    dead.waitFor();
    Path left = PrivateFolder.temporary().orElseThrow().resolve("sql-" + dead.pid() + "-1");
    Files.createDirectories(left.resolve("spill"));
    Database.open(ZoneOffset.UTC).close();
    assertThat(left).doesNotExist();
  }
}
