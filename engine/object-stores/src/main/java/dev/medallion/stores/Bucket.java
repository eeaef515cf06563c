package dev.medallion.stores;

import dev.medallion.runtime.storage.Store;
import java.io.InputStream;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * The requests to one bucket or container, by full object name. Nothing is retried here, and a
 * failure is whatever the SDK throws.
 */
interface Bucket {
  Duration CONNECT_TIMEOUT = Duration.ofSeconds(5);
  Duration SILENCE_TIMEOUT = Duration.ofSeconds(30);

  /** Objects in the order of their names, and the token of the next page if there is one. */
  record Page(List<Store.Entry> entries, @Nullable String next) {}

  /** The bytes of an object from some position on, and how many of them are due. */
  record Content(InputStream bytes, long length, String tag) {}

  /** An object that appears only once it is completed. */
  interface Upload {
    /** Parts count from 1. One may be sent again. */
    void send(int part, byte[] content);

    void complete(int parts);

    void abandon();
  }

  Page listBelow(String prefix, @Nullable String token);

  /** Objects directly in a folder. It may start with some that sort before {@code first}. */
  Page listFrom(String prefix, String first, @Nullable String token);

  /** Empty for a marker that stands for a folder. */
  Optional<Store.Entry> stat(String name);

  Content read(String name, long position);

  /** Fewer bytes if the object ends before. */
  byte[] read(String name, long position, int length);

  void create(String name, byte[] content);

  void put(String name, byte[] content);

  Upload upload(String name);

  void delete(String name);

  /** What a failure of one of these requests means. */
  RequestFailure explain(Exception failure);
}
