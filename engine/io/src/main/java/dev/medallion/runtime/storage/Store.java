package dev.medallion.runtime.storage;

import java.io.DataInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Path;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;

/**
 * The files under one folder or bucket prefix. A key is a path below it, with '/' between its parts
 * and no escaping. Safe for many threads. A remote store retries passing faults itself, and the
 * message of what it then throws names the setting to check.
 */
public interface Store {
  /**
   * One file.
   *
   * @param tag changes whenever the content does, where the store has such a thing; else empty
   * @param growsInPlace whether a remote store may show it while it is still being written
   */
  record Entry(String key, long size, Instant modified, String tag, boolean growsInPlace) {
    public Entry(String key, long size, Instant modified, String tag) {
      this(key, size, modified, tag, false);
    }
  }

  /** The local path or URL of a key, for messages. It holds no secret. */
  String describe(String key);

  /** Every file below a folder ("" for all), at any depth, in no promised order. */
  void list(String folder, Consumer<Entry> each) throws IOException;

  /** The files directly in a folder whose names sort at or after {@code from}, in that order. */
  List<Entry> listFrom(String folder, String from) throws IOException;

  Optional<Entry> stat(String key) throws IOException;

  /**
   * Reads a whole file.
   *
   * @throws NoSuchFileException when there is none
   */
  InputStream open(String key) throws IOException;

  /**
   * Reads a part of a file.
   *
   * @throws IOException also when the file ends before the part does
   */
  default byte[] read(String key, long from, int length) throws IOException {
    try (DataInputStream in = new DataInputStream(open(key))) {
      byte[] part = new byte[length];
      in.skipNBytes(from);
      in.readFully(part);
      return part;
    }
  }

  /** Where the file is or would be on this machine's disk; empty for a remote store. */
  Optional<Path> local(String key);

  /** Creates a file whole and durably. False, with nothing changed, when it exists. */
  boolean putIfAbsent(String key, byte[] content) throws IOException;

  /** Creates or replaces a file, whole and durably, from a local one, which is then gone. */
  void moveIn(String key, Path file) throws IOException;

  /** Does nothing when there is no such file. */
  void delete(String key) throws IOException;
}
