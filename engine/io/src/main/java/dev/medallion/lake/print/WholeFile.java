package dev.medallion.lake.print;

import static java.util.Objects.requireNonNull;

import dev.medallion.pipeline.PipelineException;
import dev.medallion.schemas.MedallionException;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.StandardOpenOption;
import java.util.UUID;

/** Writes a file that a user named, so that it is either whole or as it was before. */
public final class WholeFile {
  /** Fills a file that does not exist yet. */
  @FunctionalInterface
  public interface Content {
    void writeTo(Path part) throws IOException;
  }

  private WholeFile() {}

  public static void write(Path file, Content content) {
    Path target = file.toAbsolutePath();
    if (Files.isDirectory(target)) {
      throw new PipelineException(file + " is a folder. Name a file to write.");
    }
    // Hidden, so that a watcher on this folder passes over it.
    Path part = target.resolveSibling(".medallion-" + UUID.randomUUID() + ".part");
    try {
      Files.createDirectories(requireNonNull(target.getParent()));
      part.toFile().deleteOnExit();
      content.writeTo(part);
      try (FileChannel written = FileChannel.open(part, StandardOpenOption.WRITE)) {
        written.force(true);
      }
      Files.move(part, target, StandardCopyOption.ATOMIC_MOVE);
    } catch (IOException | UncheckedIOException e) {
      throw new MedallionException(
          "Cannot write " + file + ": " + MedallionException.causeOf(e), e);
    } finally {
      part.toFile().delete();
    }
  }
}
