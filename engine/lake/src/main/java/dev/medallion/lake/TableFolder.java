package dev.medallion.lake;

import dev.medallion.pipeline.TableName;
import dev.medallion.runtime.storage.Store;
import dev.medallion.schemas.MedallionException;
import dev.medallion.schemas.Unreachable;
import java.io.IOException;
import java.io.InputStream;
import java.net.ConnectException;
import java.nio.file.DirectoryNotEmptyException;
import java.nio.file.DirectoryStream;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.UUID;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Where the parts of one table lie in its store. {@code root} is empty if it has all of it. */
record TableFolder(Store store, String root, TableName name) {
  static final String CHANGE_DATA = "_change_data/";

  /**
   * A pattern for the folders, if any, between a table's own and one of its data or change files.
   */
  static final String DATA_FOLDERS = "(?:" + CHANGE_DATA + ")?(?:[^/=]+=[^/]*/)*";

  private static final Pattern AMONG_DATA = Pattern.compile(DATA_FOLDERS + "[^/]*");
  private static final Pattern DATA_FILE =
      Pattern.compile(DATA_FOLDERS + "(?:part|cdc)-(\\d{1,18})-[0-9a-f-]{36}\\.parquet");

  String key(String below) {
    return root.isEmpty() ? below : root + "/" + below;
  }

  /** The reverse of {@link #key}. */
  String below(String key) {
    return key.substring(key("").length());
  }

  String log() {
    return key("_delta_log");
  }

  String entry(long version) {
    return log() + "/" + padded(version) + ".json";
  }

  String checkpoint(long version) {
    return log() + "/" + padded(version) + ".checkpoint.parquet";
  }

  /** A checkpoint's actions as JSON, under the name that Delta gives a compacted log. */
  String compacted(long version) {
    return log() + "/" + padded(0) + "." + padded(version) + ".compacted.json";
  }

  String lastCheckpoint() {
    return log() + "/_last_checkpoint";
  }

  /** A whole small file; empty when there is none. */
  Optional<byte[]> read(String key) throws IOException {
    try (InputStream in = store.open(key)) {
      return Optional.of(in.readAllBytes());
    } catch (NoSuchFileException e) {
      return Optional.empty();
    }
  }

  /** Deletes the folders of partitions and change files that hold nothing. A bucket has none. */
  void deleteEmptyFolders() throws IOException {
    Optional<Path> root = store.local(root());
    if (root.isPresent()) {
      deleteEmptyFolders(root.get(), "");
    }
  }

  private static void deleteEmptyFolders(Path parent, String below) throws IOException {
    try (DirectoryStream<Path> children = Files.newDirectoryStream(parent)) {
      for (Path child : children) {
        String folder = below + child.getFileName() + "/";
        if (isAmongData(folder) && Files.isDirectory(child, LinkOption.NOFOLLOW_LINKS)) {
          deleteEmptyFolders(child, folder);
          try {
            Files.deleteIfExists(child);
          } catch (DirectoryNotEmptyException inUse) {
            // Asking first would not do, since a writer may be moving a file in.
          }
        }
      }
    } catch (NoSuchFileException gone) {
      // Another process has deleted it.
    }
  }

  MedallionException failure(String attempt, Exception cause) {
    String why = MedallionException.clauseOf(cause);
    String message =
        "Could not %s %s at %s: %s.".formatted(attempt, name, store.describe(root()), why);
    return cause instanceof ConnectException
        ? new Unreachable(message, cause)
        : new MedallionException(message, cause);
  }

  static String padded(long version) {
    String digits = Long.toString(version);
    return "0".repeat(20 - digits.length()) + digits;
  }

  /**
   * A data file is named after the only version that may add it. Once that version exists without
   * it, the file is known to be an orphan, whatever the clocks say.
   */
  static String newDataFile(long version) {
    return "part-" + version + "-" + UUID.randomUUID() + ".parquet";
  }

  /** Named as a data file is, but below {@link #CHANGE_DATA}. */
  static String newChangeFile(long version) {
    return "cdc-" + version + "-" + UUID.randomUUID() + ".parquet";
  }

  /** Whether a key below a table's folder is in a place where data or change files lie. */
  static boolean isAmongData(String below) {
    return AMONG_DATA.matcher(below).matches();
  }

  static OptionalLong intendedVersion(String dataFile) {
    Matcher name = DATA_FILE.matcher(dataFile);
    return name.matches() ? OptionalLong.of(Long.parseLong(name.group(1))) : OptionalLong.empty();
  }
}
