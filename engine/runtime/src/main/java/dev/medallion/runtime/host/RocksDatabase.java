package dev.medallion.runtime.host;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.rocksdb.BlockBasedTableConfig;
import org.rocksdb.BloomFilter;
import org.rocksdb.Checkpoint;
import org.rocksdb.ColumnFamilyDescriptor;
import org.rocksdb.ColumnFamilyHandle;
import org.rocksdb.ColumnFamilyOptions;
import org.rocksdb.DBOptions;
import org.rocksdb.FlushOptions;
import org.rocksdb.InfoLogLevel;
import org.rocksdb.Options;
import org.rocksdb.ReadOptions;
import org.rocksdb.RocksDB;
import org.rocksdb.RocksDBException;
import org.rocksdb.RocksIterator;
import org.rocksdb.WriteOptions;

/**
 * An open RocksDB with no write-ahead log. Its disk always has all writes up to some moment and
 * none after it. The changelog's offset is one of its entries, and is absent within a transaction.
 * So a database that opens with an offset is exactly as it was at that commit.
 */
final class RocksDatabase implements AutoCloseable {
  private static final byte[] OFFSET_KEY = {};

  /** The least key that a state can have. */
  static final byte[] FIRST_KEY = {0};

  private final Path path;
  private final SharedRocksMemory memory = new SharedRocksMemory();
  private final BloomFilter filter = new BloomFilter();
  private final WriteOptions unlogged = new WriteOptions().setDisableWAL(true);
  private final Options options =
      new Options()
          .setCreateIfMissing(true)
          .setAvoidFlushDuringShutdown(true)
          .setTableFormatConfig(new BlockBasedTableConfig().setFilterPolicy(filter))
          .setMaxWriteBufferNumber(3)
          .setIncreaseParallelism(Math.max(2, Runtime.getRuntime().availableProcessors()))
          .setMaxFileOpeningThreads(1)
          .setAllowFAllocate(false)
          .setInfoLogLevel(InfoLogLevel.ERROR_LEVEL)
          .setKeepLogFileNum(2)
          .setStatsDumpPeriodSec(0)
          .setStatsPersistPeriodSec(0);
  private final RocksDB rocks;

  RocksDatabase(Path path) throws RocksDBException {
    this.path = path;
    memory.setConfig(path.toString(), options, Map.of());
    try {
      adoptStreamsStore();
      rocks = RocksDB.open(options, path.toString());
    } catch (RocksDBException e) {
      closeOptions();
      throw e;
    }
  }

  byte @Nullable [] get(byte[] key) throws RocksDBException {
    return rocks.get(key);
  }

  /** A null value deletes the entry. */
  void write(byte[] key, byte @Nullable [] value) throws RocksDBException {
    if (value == null) {
      rocks.delete(unlogged, key);
    } else {
      rocks.put(unlogged, key, value);
    }
  }

  RocksIterator iterator(ReadOptions range) {
    return rocks.newIterator(range);
  }

  @Nullable Long offset() throws RocksDBException {
    byte[] stored = get(OFFSET_KEY);
    return stored == null ? null : ByteBuffer.wrap(stored).getLong();
  }

  void setOffset(long offset) throws RocksDBException {
    write(OFFSET_KEY, ByteBuffer.allocate(Long.BYTES).putLong(offset).array());
  }

  void clearOffset() throws RocksDBException {
    write(OFFSET_KEY, null);
  }

  long bytesOnDisk() throws RocksDBException {
    return rocks.getLongProperty("rocksdb.live-sst-files-size");
  }

  /** Returns when all writes are on disk. */
  void flush() throws RocksDBException {
    flush(rocks);
  }

  /** Makes a database of hard links to this one's files. It appears whole or not at all. */
  void checkpoint(Path target) throws RocksDBException {
    try (Checkpoint checkpoint = Checkpoint.create(rocks)) {
      checkpoint.createCheckpoint(target.toString());
    }
  }

  /** Writes that have not been flushed are lost. */
  @Override
  public void close() {
    rocks.close();
    closeOptions();
  }

  private void closeOptions() {
    memory.close(path.toString(), options);
    options.close();
    unlogged.close();
    filter.close();
  }

  /**
   * Earlier releases used Kafka Streams' own store. That has a second column family, with the
   * offset under the name of the changelog's partition, and a status that is 0 after a clean close.
   */
  private void adoptStreamsStore() throws RocksDBException {
    List<byte[]> names =
        Files.exists(path.resolve("CURRENT"))
            ? RocksDB.listColumnFamilies(options, path.toString())
            : List.of();
    if (names.size() != 2) {
      return;
    }
    List<ColumnFamilyHandle> families = new ArrayList<>();
    try (DBOptions general = new DBOptions(options);
        ColumnFamilyOptions each = new ColumnFamilyOptions(options);
        RocksDB old =
            RocksDB.open(
                general,
                path.toString(),
                names.stream().map(name -> new ColumnFamilyDescriptor(name, each)).toList(),
                families)) {
      ColumnFamilyHandle offsets = families.get(1);
      if (Arrays.equals(old.get(offsets, "status".getBytes(UTF_8)), new byte[Long.BYTES])) {
        try (RocksIterator entries = old.newIterator(offsets)) {
          for (entries.seekToFirst(); entries.isValid(); entries.next()) {
            if (new String(entries.key(), UTF_8).contains("-changelog-")) {
              old.put(unlogged, OFFSET_KEY, entries.value());
            }
          }
        }
        flush(old);
      }
      old.dropColumnFamily(offsets);
    }
  }

  private static void flush(RocksDB database) throws RocksDBException {
    // Unless it may stall writes, a flush first waits for compactions.
    try (FlushOptions now = new FlushOptions().setWaitForFlush(true).setAllowWriteStall(true)) {
      database.flush(now);
    }
  }
}
