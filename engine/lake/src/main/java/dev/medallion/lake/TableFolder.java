package dev.medallion.lake;

import dev.medallion.pipeline.TableName;
import dev.medallion.runtime.storage.Store;
import dev.medallion.schemas.MedallionException;
import dev.medallion.schemas.Unreachable;
import java.io.IOException;
import java.io.InputStream;
import java.net.ConnectException;
import java.nio.file.NoSuchFileException;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.UUID;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Where the parts of one table lie in its store. */
record TableFolder(Store store, TableName name) {
  private static final Pattern DATA_FILE =
      Pattern.compile("part-(\\d{1,18})-[0-9a-f-]{36}\\.parquet");

  String root() {
    return name.layer() + "/" + name.name();
  }

  String key(String below) {
    return root() + "/" + below;
  }

  /** The reverse of {@link #key}. */
  String below(String key) {
    return key.substring(root().length() + 1);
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

  static OptionalLong intendedVersion(String dataFile) {
    Matcher name = DATA_FILE.matcher(dataFile);
    return name.matches() ? OptionalLong.of(Long.parseLong(name.group(1))) : OptionalLong.empty();
  }
}
