package dev.medallion.watcher.feed;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.dynatrace.hash4j.hashing.Hashing;
import dev.medallion.pipeline.BronzeTable;
import dev.medallion.pipeline.BronzeTable.ChangedFiles;
import dev.medallion.pipeline.Limits;
import dev.medallion.pipeline.ReadOptions;
import dev.medallion.watcher.ledger.FileEntry;
import dev.medallion.watcher.ledger.FileEntry.Loaded;
import dev.medallion.watcher.ledger.FileEntry.Status;
import dev.medallion.watcher.origin.FileBytes;
import dev.medallion.watcher.origin.SeenFile;
import java.util.List;
import java.util.function.LongSupplier;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The rules for a file, given what the ledger knows of it.
 *
 * @param options a hash of all that could make a refused file readable
 * @param proofs gives a hash of what the table's files have proved by now
 */
record Judge(long options, ChangedFiles changedFiles, LongSupplier proofs) {

  Judge(long options, ChangedFiles changedFiles) {
    this(options, changedFiles, () -> 0);
  }

  Judge knowing(LongSupplier tableProofs) {
    return new Judge(options, changedFiles, tableProofs);
  }

  static Judge of(BronzeTable table, Limits limits) {
    ReadOptions read = table.options();
    String options =
        Stream.of(
                    table.fingerprint(),
                    table.changedFiles(),
                    read.format(),
                    read.dateOrder(),
                    read.separator(),
                    read.encoding(),
                    read.decimal(),
                    read.headerRow(),
                    limits.rowBytes(),
                    limits.columns(),
                    limits.jsonNesting(),
                    limits.gzipExpansion())
                .map(String::valueOf)
                .collect(Collectors.joining("\n"))
            + laterOptions(read, limits);
    return new Judge(
        Hashing.xxh3_64().hashBytesToLong(options.getBytes(UTF_8)), table.changedFiles());
  }

  /** Empty while they are not set, so that the hashes which earlier releases stored still match. */
  private static String laterOptions(ReadOptions read, Limits limits) {
    List<String> set = valuesOf(read, limits);
    return set.equals(valuesOf(ReadOptions.DETECT, Limits.DEFAULT))
        ? ""
        : "\n" + String.join("\n", set);
  }

  private static List<String> valuesOf(ReadOptions read, Limits limits) {
    return Stream.of(
            read.csv().quote(),
            read.csv().escape(),
            read.csv().comment(),
            read.csv().skipFooter(),
            read.values().nullValues(),
            read.values().dateFormat(),
            read.values().timestampFormat(),
            read.records(),
            read.sheet(),
            limits.archiveMembers(),
            limits.xmlNesting())
        .map(String::valueOf)
        .toList();
  }

  /** Whether the file must be opened at all. */
  boolean needsLook(SeenFile file, @Nullable FileEntry entry) {
    return entry == null
        || !file.isUnchangedSince(entry.stamp())
        || entry.status() == Status.LOADING
        || entry.status().isGone()
        || entry.seen() == null
        || entry.mayLoadKnowing(proofs.getAsLong())
        || (entry.status() != Status.LOADED && entry.options() != options);
  }

  Verdict judge(FileBytes bytes, @Nullable FileEntry entry) {
    if (entry == null) {
      return new Verdict.Load(0);
    }
    boolean sameBytes = bytes.digest().equals(entry.seen());
    if (entry.status() == Status.WITHDRAWN) {
      boolean wasRefused = entry.listing() != null && entry.listing().reason() != null;
      boolean staysOut = sameBytes && !(wasRefused && entry.options() != options);
      return staysOut || bytes.digest().equals(entry.loaded().bytes())
          ? new Verdict.Keep()
          : new Verdict.Load(0);
    }
    if (sameBytes
        && !entry.mayLoadKnowing(proofs.getAsLong())
        && (entry.status() == Status.LOADED
            || (entry.status() == Status.REFUSED && entry.options() == options))) {
      return new Verdict.Keep();
    }
    Loaded loaded = entry.loaded();
    if (loaded.rows() == 0) {
      return new Verdict.Load(0);
    }
    if (bytes.digest().equals(loaded.bytes())) {
      return loaded.complete() ? new Verdict.Restored() : new Verdict.Load(loaded.rows());
    }
    boolean lastRowGrew = bytes.extendsLastLine() && loaded.complete();
    if (bytes.startsAsLoaded() && loaded.canGrow() && !lastRowGrew) {
      return new Verdict.Load(loaded.rows());
    }
    if (changedFiles == ChangedFiles.RELOAD) {
      return new Verdict.Reload();
    }
    if (changedFiles == ChangedFiles.REPLACE) {
      return new Verdict.Replace();
    }
    return entry.status() == Status.CHANGED
        ? new Verdict.Keep()
        : new Verdict.Changed(difference(bytes, loaded));
  }

  private static String difference(FileBytes bytes, Loaded loaded) {
    if (bytes.digest().size() < loaded.bytes().size()) {
      return "it is shorter than when it was loaded";
    }
    if (!bytes.startsAsLoaded()) {
      return "the part that was loaded is different now";
    }
    return loaded.canGrow()
        ? "row %d had no line end when it was loaded, and has since been extended"
            .formatted(loaded.rows())
        : "it has grown, and only uncompressed CSV and JSON can be appended to";
  }
}
