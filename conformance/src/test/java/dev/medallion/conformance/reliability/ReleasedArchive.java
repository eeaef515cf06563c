package dev.medallion.conformance.reliability;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.zip.ZipEntry;
import java.util.zip.ZipInputStream;

/**
 * The folder of a pipeline that a release ran: its file, sources, state and lake. The archives are
 * never made again. A release that changes a format adds its own, as docs/formats.md says.
 */
public final class ReleasedArchive {
  private ReleasedArchive() {}

  public static void unpack(String name, Path folder) throws IOException {
    try (ZipInputStream zip =
        new ZipInputStream(ReleasedArchive.class.getResourceAsStream("/released/" + name))) {
      for (ZipEntry entry = zip.getNextEntry(); entry != null; entry = zip.getNextEntry()) {
        Path target = folder.resolve(entry.getName());
        Files.createDirectories(entry.isDirectory() ? target : target.getParent());
        if (!entry.isDirectory()) {
          Files.copy(zip, target);
        }
      }
    }
  }
}
