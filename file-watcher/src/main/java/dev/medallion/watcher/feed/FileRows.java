package dev.medallion.watcher.feed;

import static java.util.Objects.requireNonNull;

import dev.medallion.runtime.kafka.internal.OversizedRecord;
import dev.medallion.schemas.wire.AvroOutput;
import dev.medallion.watcher.internal.edits.Replacement;
import dev.medallion.watcher.ledger.FileEntry;
import dev.medallion.watcher.ledger.FileEntry.Loaded;
import dev.medallion.watcher.ledger.Publisher;
import dev.medallion.watcher.ledger.RowWriter;
import dev.medallion.watcher.ledger.Stamp;
import dev.medallion.watcher.origin.SeenFile;
import dev.medallion.watcher.read.PartCursor;
import dev.medallion.watcher.read.RawRows;
import dev.medallion.watcher.read.Refusal;
import dev.medallion.watcher.read.internal.layout.SetAside;
import java.io.IOException;
import java.nio.file.Files;
import org.jspecify.annotations.Nullable;

/** Publishes the new rows of one surveyed file, committing a chunk whenever one is full. */
final class FileRows implements RawRows {
  /**
   * Skipping more rows than this may take longer than a transaction can stay open, so it is
   * committed first.
   */
  private static final long LONG_SKIP = 10_000;

  /**
   * So may unpacking a file of this many bytes, which for some formats comes before the first row.
   */
  private static final long LONG_UNPACKING = 8 << 20;

  private final FileRecorder recorder;
  private final Publisher publisher;
  private final SeenFile file;
  private final Finding.Loadable found;
  private final ByteProgress progress;
  private final PartCursor part;
  private final @Nullable Replacement replacement;
  private final Loaded before;
  private final FooterRows footer;
  private RowWriter writer;
  private long row;
  private long counted;
  private long deleted;

  /** Added to {@link Publisher#rowsErased}, it gives the erased rows of this file. */
  private final long erasedOffset;

  private Stamp verified;

  /** {@code replacement} takes the rows if they replace others, and then commits its own chunks. */
  FileRows(
      FileRecorder recorder,
      SeenFile file,
      Finding.Loadable found,
      @Nullable Replacement replacement,
      ByteProgress progress) {
    this.replacement = replacement;
    this.recorder = recorder;
    this.publisher = recorder.publisher();
    this.file = file;
    this.found = found;
    this.progress = progress;
    FileEntry entry = publisher.ledger().file(file.path());
    this.before = entry == null || found.skipRows() == 0 ? Loaded.NOTHING : entry.loaded();
    this.footer = new FooterRows(publisher, file.path(), found, before.reading().footer());
    this.row = footer.rowsToSkip();
    this.part = new PartCursor(file.path(), found.survey(), row);
    this.writer = newWriter();
    this.erasedOffset = before.erased() - publisher.rowsErased();
    this.counted = found.skipRows() - before.erased();
    this.verified = file.stamp();
  }

  /** Throws {@link SpoiledTransaction} when the second reading does not go as the survey did. */
  void publish() {
    if (row > LONG_SKIP || (!found.survey().canGrow() && found.digest().size() > LONG_UNPACKING)) {
      publisher.commit();
    }
    try {
      if (row < found.survey().rows()) {
        found.survey().read(row, this);
      }
    } catch (Refusal e) {
      throw spoiled(requireNonNull(e.getMessage()));
    } catch (OversizedRecord e) {
      // The survey leaves room for what is added to a row, but not for every path and layout.
      throw spoiled("row %s: %s".formatted(row, e.getMessage()));
    } catch (IOException e) {
      throw spoiled(Examiner.unreadable(e).reason());
    }
    if (replacement != null) {
      recorder.replaced(file, replacement.finish());
    }
    // A growing file would repeat its warnings with each new line.
    SetAside setAside = found.survey().setAside();
    if (!before.complete()) {
      found.survey().warnings().forEach(warning -> recorder.warn(file, warning));
    } else if (setAside.startsAfter(before.rows()) && before.reading().footer().rows() == 0) {
      recorder.warn(file, setAside.warning());
    }
    recorder.loaded(asLoaded(), checkpoint(true));
  }

  @Override
  public AvroOutput beginRow() {
    if (part.nextRow()) {
      if (replacement == null && publisher.isFull()) {
        commitChunk();
      }
      writer = newWriter();
    }
    footer.before(row + 1);
    return writer.begin();
  }

  @Override
  public void endRow() {
    row++;
    writer.end(part.sourceFile(), part.sourceRow() + deleted);
    if (replacement == null && writer.isChunkFull() && row < found.survey().rows()) {
      commitChunk();
      writer = newWriter();
    }
  }

  private void commitChunk() {
    recorder.loading(asLoaded(), checkpoint(false));
    publisher.commit();
    progress.reach((double) row / found.survey().rows());
  }

  private RowWriter newWriter() {
    Replacement compared = replacement;
    return compared == null
        ? publisher.rows(part.rawSchema())
        : publisher.rows(part.rawSchema(), (record, timestamp) -> compared.offer(record));
  }

  @Override
  public void deletedRow() {
    deleted++;
  }

  private Loaded checkpoint(boolean complete) {
    if (!isIntact()) {
      throw new SpoiledTransaction(recorder.name(file), file.path(), null);
    }
    long erased = erasedOffset + publisher.rowsErased();
    long rows = row - erased - counted;
    counted += rows;
    publisher.afterCommit(() -> recorder.tally().rows().add(rows));
    return new Loaded(
        found.digest(),
        row,
        complete,
        found.survey().canGrow(),
        erased,
        found.reading().with(footer.upTo(row)));
  }

  /**
   * The file with the size that was read. If its last line was left out, that differs from its real
   * size, so the next listing examines it again.
   */
  private SeenFile asLoaded() {
    return file.withSize(found.digest().size());
  }

  /** Whether the rows came from the bytes that were hashed. Deleting an open file keeps them. */
  private boolean isIntact() {
    Stamp now = file.again().map(SeenFile::stamp).orElse(verified);
    if (now.equals(verified)) {
      return true;
    }
    try {
      if (!found.check().compare(found.digest().size()).digest().equals(found.digest())) {
        return false;
      }
    } catch (IOException e) {
      return false;
    }
    verified = now;
    return true;
  }

  private SpoiledTransaction spoiled(String reason) {
    boolean toBlame = Files.exists(found.local()) && isIntact();
    return new SpoiledTransaction(recorder.name(file), file.path(), toBlame ? reason : null);
  }
}
