package dev.medallion.watcher.read;

import dev.medallion.pipeline.Limits;
import dev.medallion.pipeline.ReadOptions;
import dev.medallion.runtime.kafka.internal.RecordLimit;
import dev.medallion.schemas.RowSchema;
import dev.medallion.watcher.read.internal.MalformedContent;
import dev.medallion.watcher.read.internal.memory.TableMemory;
import java.time.ZoneId;
import org.jspecify.annotations.Nullable;

/**
 * What a source tells its readers.
 *
 * @param table the name for messages; null when there is no pipeline and options are flags
 * @param declared the declared columns
 * @param typesEveryColumn false when columns that are not declared are rescued or ignored
 * @param memory what the table knows from its earlier files
 * @param recordLimit Kafka's, where that has lowered the size of a row in {@code limits}
 * @param chunkBytes how much of a large text file a thread takes at a time
 */
record Settings(
    @Nullable String table,
    ReadOptions options,
    RowSchema declared,
    boolean typesEveryColumn,
    Limits limits,
    ZoneId zone,
    TableMemory memory,
    @Nullable RecordLimit recordLimit,
    int chunkBytes) {
  static final int CHUNK_BYTES = 128 << 10;

  /** A file of fewer chunks than this is read by one thread. */
  private static final int FEWEST_CHUNKS = 16;

  /** Whether the content is worth reading on several threads, and can be. */
  boolean sharesOut(Content content) {
    return content.plainSize() >= (long) FEWEST_CHUNKS * chunkBytes;
  }

  Settings inChunksOf(int bytes) {
    return new Settings(
        table, options, declared, typesEveryColumn, limits, zone, memory, recordLimit, bytes);
  }

  Settings knowing(TableMemory other) {
    return new Settings(
        table, options, declared, typesEveryColumn, limits, zone, other, recordLimit, chunkBytes);
  }

  /** "Set date_order: dmy or mdy on bronze.visits", or the same as a flag. */
  String fix(String option, String values) {
    return table == null
        ? "Pass --"
            + (option.equals("format") ? "input-format" : option.replace('_', '-'))
            + " "
            + values
        : "Set " + option + ": " + values + " on " + table;
  }

  MalformedContent rowTooLarge() {
    if (recordLimit != null) {
      return new MalformedContent(
          "the row is larger than %s bytes, which with its lineage fill %s. %s, or shorten the row."
              .formatted(limits.rowBytes(), recordLimit.inWords(), recordLimit.fix()));
    }
    return MalformedContent.pastLimit(
        "the row is larger than %d bytes", limits.rowBytes(), "row_size");
  }

  MalformedContent tooManyColumns() {
    return MalformedContent.pastLimit(
        "there are more than %d columns", limits.columns(), "columns");
  }

  MalformedContent nestedTooDeeply() {
    return MalformedContent.pastLimit(
        "values are nested more than %d deep", limits.jsonNesting(), "json_nesting");
  }
}
