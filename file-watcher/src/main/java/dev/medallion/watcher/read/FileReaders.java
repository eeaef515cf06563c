package dev.medallion.watcher.read;

import static java.util.Objects.requireNonNull;

import dev.medallion.pipeline.BronzeTable;
import dev.medallion.pipeline.BronzeTable.NewColumns;
import dev.medallion.pipeline.Limits;
import dev.medallion.pipeline.ReadOptions;
import dev.medallion.pipeline.ReadOptions.Format;
import dev.medallion.runtime.kafka.internal.RecordLimit;
import dev.medallion.schemas.MedallionException;
import dev.medallion.schemas.RowSchema;
import dev.medallion.watcher.read.internal.Gaps;
import dev.medallion.watcher.read.internal.delta.DeltaView;
import dev.medallion.watcher.read.internal.memory.TableMemory;
import dev.medallion.watcher.read.internal.packing.Archive;
import dev.medallion.watcher.read.internal.packing.Packing;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.charset.CharacterCodingException;
import java.nio.file.Files;
import java.time.ZoneId;
import java.util.List;
import java.util.Optional;
import java.util.Set;

/** Surveys the files of one source. It keeps nothing between files, so threads may share it. */
public final class FileReaders {
  /** Room in a raw record for the file's path, and for the columns that come from its folders. */
  private static final int LINEAGE_BYTES = 16 << 10;

  /** What a raw record spends on a value's presence and length. */
  private static final int FRAMING_BYTES = 6;

  /** The formats in which appended lines are more rows. */
  private static final Set<Format> LINE_FORMATS = Set.of(Format.CSV, Format.JSON, Format.TEXT);

  private final Settings settings;

  /**
   * A file's nested types are always inferred, so that a replay can apply {@code nested}. A topic's
   * are only if the table uses them, since each batch of records might register another schema.
   */
  private final boolean infersNestedTypesOfRecords;

  public FileReaders(BronzeTable table, Limits limits, ZoneId zone) {
    boolean typesEveryColumn = table.newColumns() == NewColumns.ADD || table.schema().size() == 0;
    this.settings =
        new Settings(
            table.name().toString(),
            table.options(),
            table.schema(),
            typesEveryColumn,
            limits,
            zone,
            TableMemory.EMPTY,
            null,
            Settings.CHUNK_BYTES);
    this.infersNestedTypesOfRecords =
        table.nested() == BronzeTable.Nested.COLUMNS
            || table.schema().columns().stream().anyMatch(column -> column.type().isNested());
  }

  /** For files that belong to no table. Messages then name flags instead of keys. */
  public FileReaders(ReadOptions options, Limits limits, ZoneId zone) {
    this(
        new Settings(
            null,
            options,
            RowSchema.of(),
            true,
            limits,
            zone,
            TableMemory.EMPTY,
            null,
            Settings.CHUNK_BYTES),
        false);
  }

  private FileReaders(Settings settings, boolean infersNestedTypesOfRecords) {
    this.settings = settings;
    this.infersNestedTypesOfRecords = infersNestedTypesOfRecords;
  }

  /**
   * The same readers with these declared columns. A column that is declared a string may hold
   * ambiguous dates or numbers without its file being refused.
   */
  public FileReaders declaring(RowSchema columns) {
    return new FileReaders(
        new Settings(
            settings.table(),
            settings.options(),
            columns,
            settings.typesEveryColumn(),
            settings.limits(),
            settings.zone(),
            settings.memory(),
            settings.recordLimit(),
            settings.chunkBytes()),
        infersNestedTypesOfRecords);
  }

  /** The same readers, which also refuse a file with a row that would not fit in a record. */
  public FileReaders within(RecordLimit record) {
    Limits limits = settings.limits();
    long added = LINEAGE_BYTES + (long) limits.columns() * FRAMING_BYTES;
    int room = record.bytes() - (int) Math.min(added, record.bytes() / 4);
    if (limits.rowBytes() <= room) {
      return this;
    }
    return new FileReaders(
        new Settings(
            settings.table(),
            settings.options(),
            settings.declared(),
            settings.typesEveryColumn(),
            limits.withRowBytes(room),
            settings.zone(),
            settings.memory(),
            record,
            settings.chunkBytes()),
        infersNestedTypesOfRecords);
  }

  /** The same readers, which judge each file with what its table knows. */
  public FileReaders knowing(TableMemory memory) {
    return new FileReaders(settings.knowing(memory), infersNestedTypesOfRecords);
  }

  FileReaders inChunksOf(int bytes) {
    return new FileReaders(settings.inChunksOf(bytes), infersNestedTypesOfRecords);
  }

  /** The limits in force. */
  public Limits limits() {
    return settings.limits();
  }

  /**
   * Reads the whole file once. A folder is read as a Delta table.
   *
   * @throws Refusal when its content is to blame
   * @throws IOException when the storage is
   */
  public Survey survey(InputFile file) throws Refusal, IOException {
    if (Files.isDirectory(file.local())) {
      return DeltaTableSurvey.of(file, settings);
    }
    try {
      Content content = Content.of(file, settings.limits());
      ArchiveContents archive = ArchiveContents.of(content, settings);
      return archive == null
          ? surveyTable(content, settings)
          : ArchiveSurvey.of(archive, settings, FileReaders::surveyTable);
    } catch (IOException e) {
      throw Refusal.of("it cannot be unpacked", e, settings);
    } catch (UncheckedIOException e) {
      throw Refusal.of("it cannot be unpacked", requireNonNull(e.getCause()), settings);
    }
  }

  /**
   * Surveys a file that has grown as if the gaps of its last survey were not there, and reads no
   * byte of them. Empty if the outcome might then differ in more than the rows' numbers, or is a
   * refusal, whose message needs those. For Medallion's own use.
   */
  public Optional<Survey> surveyWithout(Gaps gaps, InputFile file) throws IOException {
    try {
      Survey survey = surveyTable(Content.without(gaps, file, settings.limits()), settings);
      return survey instanceof TextSurvey text && text.bearsOut(gaps)
          ? Optional.of(survey)
          : Optional.empty();
    } catch (Refusal leftToTheWholeSurvey) {
      return Optional.empty();
    }
  }

  /**
   * The same as {@link #survey(InputFile)} for a data file of a Delta table. For Medallion's own
   * use.
   */
  public Survey survey(InputFile file, DeltaView table) throws Refusal, IOException {
    return DeltaSurvey.of(file, table, settings);
  }

  private static Survey surveyTable(Content content, Settings settings)
      throws Refusal, IOException {
    return new FileReaders(settings, false)
        .withSettledNames(readers -> readers.surveyOnce(content));
  }

  private interface Pass {
    Survey by(FileReaders readers) throws Refusal, IOException;
  }

  /**
   * If the keys t and T first meet in the middle of a file, the rows before had them in one column.
   * So the file is read again, knowing that they are two.
   */
  private Survey withSettledNames(Pass pass) throws Refusal, IOException {
    Survey survey = pass.by(this);
    TableMemory memory = settings.memory();
    return survey.lessons().stream()
            .anyMatch(file -> !file.hasHeader() && memory.names().areSplitBy(file.names()))
        ? pass.by(knowing(memory.with(memory.after(survey.lessons()).names())))
        : survey;
  }

  private Survey surveyOnce(Content content) throws Refusal, IOException {
    try {
      TextContent text = TextContent.of(content, settings.options().encoding());
      Format format = Formats.of(text, settings);
      if (format == Format.PARQUET) {
        return ParquetRows.survey(content, settings, null);
      }
      if (format == Format.AVRO) {
        return AvroFileRows.survey(content, settings);
      }
      if (format == Format.XLSX) {
        return WorkbookSurvey.of(content, settings);
      }
      try {
        return surveyText(text, format);
      } catch (Refusal refusal) {
        if (text.assumed() && refusal.getCause() instanceof CharacterCodingException) {
          return surveyText(text.inCodePage(settings), format);
        }
        throw refusal;
      }
    } catch (IOException e) {
      throw Refusal.of("it cannot be unpacked", e, settings);
    }
  }

  /**
   * CSV or JSON, told from the file's start. Empty for all that is packed, binary or unreadable.
   */
  public Optional<Format> textFormat(InputFile file) {
    try {
      Content content = Content.asStored(file, settings.limits());
      if (Packing.of(content.head()).isPresent() || Archive.isStartOfOne(content.head())) {
        return Optional.empty();
      }
      Format format = Formats.of(TextContent.of(content, settings.options().encoding()), settings);
      return Optional.of(format).filter(LINE_FORMATS::contains);
    } catch (Refusal | IOException leftToTheSurvey) {
      return Optional.empty();
    }
  }

  /** The evident value of {@code records} for a file of XML, or for a page of JSON. */
  public Optional<String> evidentRecords(InputFile file) {
    return WrappedRows.pathIn(file, settings);
  }

  /** Surveys the records of a topic, of which each must be one JSON object. */
  public Survey surveyJson(List<byte[]> documents, String path) throws Refusal {
    try {
      return withSettledNames(
          readers ->
              TextSurvey.of(
                  new JsonDocuments(documents, readers.settings, infersNestedTypesOfRecords),
                  "",
                  readers.settings));
    } catch (IOException e) {
      throw new Refusal(path + " cannot be read: " + MedallionException.causeOf(e), e);
    }
  }

  private Survey surveyText(TextContent text, Format format) throws Refusal, IOException {
    String path = text.content().file().path();
    return switch (format) {
      case JSON -> JsonFile.survey(text, settings);
      case XML -> TextSurvey.of(XmlFile.of(text, settings), path, settings);

      case TEXT -> TextSurvey.of(new LinesFile(text, settings), path, settings);
      default -> CsvFile.survey(text, settings);
    };
  }
}
