package dev.medallion.watcher.origin;

import dev.medallion.schemas.MedallionException;
import java.io.IOException;
import java.nio.file.AccessDeniedException;
import java.nio.file.FileSystemException;

/** Words for the JDK's file errors, whose own message is often only a path. */
public final class FileErrors {
  private FileErrors() {}

  public static String cause(IOException failure) {
    if (failure instanceof FileSystemException file && file.getReason() != null) {
      return file.getReason();
    }
    return failure instanceof AccessDeniedException
        ? "permission denied"
        : MedallionException.causeOf(failure);
  }
}
