package dev.medallion.runtime.host;

import dev.medallion.runtime.storage.NativeLibrary;
import java.net.URL;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import org.rocksdb.RocksDB;
import org.rocksdb.util.Environment;

/** Loads RocksDB from a cached copy where there can be one. */
public final class RocksLibrary {
  private static boolean loaded;

  private RocksLibrary() {}

  public static synchronized void load() {
    if (loaded) {
      return;
    }
    URL packed = RocksDB.class.getResource("/" + Environment.getJniLibraryFileName("rocksdb"));
    // In a folder that it is given, RocksDB looks for a name with "jni" twice.
    Optional.ofNullable(packed)
        .flatMap(url -> NativeLibrary.cached(url, Environment.getJniLibraryFileName("rocksdbjni")))
        .map(Path::getParent)
        .ifPresentOrElse(
            folder -> RocksDB.loadLibrary(List.of(folder.toString())), RocksDB::loadLibrary);
    loaded = true;
  }
}
