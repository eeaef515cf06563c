package dev.medallion.runtime.host;

import java.util.Map;
import org.apache.kafka.streams.state.RocksDBConfigSetter;
import org.jspecify.annotations.Nullable;
import org.rocksdb.BlockBasedTableConfig;
import org.rocksdb.Cache;
import org.rocksdb.CompactionStyle;
import org.rocksdb.CompressionType;
import org.rocksdb.LRUCache;
import org.rocksdb.Options;

/** Gives all stores of the process one memory budget, in place of about 100 MiB each. */
public final class SharedRocksMemory implements RocksDBConfigSetter {
  private static final long MIB = 1 << 20;

  static {
    RocksLibrary.load();
  }

  private static final Cache CACHE = new LRUCache(128 * MIB);

  private @Nullable WriteBufferShare share;

  /** Each store has its own. */
  public SharedRocksMemory() {}

  @Override
  public void setConfig(String store, Options options, Map<String, Object> settings) {
    BlockBasedTableConfig tables = (BlockBasedTableConfig) options.tableFormatConfig();
    tables.setBlockCache(CACHE);
    tables.setCacheIndexAndFilterBlocks(true);
    tables.setCacheIndexAndFilterBlocksWithHighPriority(true);
    options.setTableFormatConfig(tables);
    share = WriteBufferShare.join(CACHE);
    options.setWriteBufferManager(share.manager);
    options.setWriteBufferSize(16 * MIB);
    options.setCompressionType(CompressionType.LZ4_COMPRESSION);
    // Levels keep each file's filter small enough to stay in the cache.
    options.setCompactionStyle(CompactionStyle.LEVEL);
    options.setTargetFileSizeBase(16 * MIB);
    // Each flush spans all keys and so has the first level rewritten, which must stay small.
    options.setMaxBytesForLevelBase(32 * MIB);
    // A new key is looked up first, so it needs a filter on the last level and in memory too.
    options.setOptimizeFiltersForHits(false);
    if (share.isFirst) {
      options.setMemtablePrefixBloomSizeRatio(0.02);
      options.setMemtableWholeKeyFiltering(true);
    } else {
      // Among so many stores, that filter and the usual blocks of 1 MiB would take the whole
      // budget.
      options.setArenaBlockSize(32 << 10);
    }
  }

  /** The budget lasts as long as the process. */
  @Override
  public void close(String store, Options options) {
    if (share != null) {
      WriteBufferShare.leave(share);
      share = null;
    }
  }
}
