package dev.medallion.watcher.read;

import com.dynatrace.hash4j.hashing.Hashing;
import dev.medallion.schemas.RowSchema;
import dev.medallion.schemas.text.RawColumn;
import dev.medallion.schemas.text.RawColumn.Origin;
import dev.medallion.schemas.wire.AvroOutput;
import dev.medallion.schemas.wire.internal.NotData;
import dev.medallion.watcher.read.TextFile.Cursor;
import dev.medallion.watcher.read.TextFile.Heading;
import dev.medallion.watcher.read.internal.Gaps;
import dev.medallion.watcher.read.internal.Gaps.Gap;
import dev.medallion.watcher.read.internal.layout.SetAside;
import dev.medallion.watcher.read.internal.memory.Lesson;
import dev.medallion.watcher.read.internal.values.ValueRules;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * Both passes over a {@link TextFile}, whose raw values are all strings.
 *
 * @param skipped the chunks of a large file that other threads read, in both passes
 * @param restsOnCounts see {@link TextEvidence#restsOnCounts}
 */
record TextSurvey(
    TextFile file,
    List<Heading> headings,
    ErrorCells errors,
    PartitionColumns folders,
    RowSchema rawSchema,
    long rows,
    List<Lesson> lessons,
    List<String> warnings,
    NotDataSearch search,
    SetAside setAside,
    List<SkippedChunk> skipped,
    boolean restsOnCounts)
    implements Survey {

  /** Raise it when a survey comes to learn more from a row, so that no stored gap is trusted. */
  private static final int RULES_OF_GAPS = 1;

  static TextSurvey of(TextFile file, String path, Settings settings) throws Refusal, IOException {
    ValueRules rules = ValueRules.of(settings.options());
    if (file instanceof SplittableFile lines
        && settings.sharesOut(lines.text().content())
        && lines.canSplit()) {
      TextEvidence seen = new TextEvidence(file, rules);
      try (ChunkSkipper bytes = new ChunkSkipper(lines, seen, settings)) {
        TextSurvey survey = of(file, bytes.cursor(), bytes.skipped(), seen, path, settings);
        if (survey.skipped.isEmpty() || !survey.restsOnCounts) {
          return survey;
        }
      } catch (Refusal withWrongLineNumbers) {
        // The pass below finds the same fault, and says where it is.
      }
    }
    return of(file, file.open(), List.of(), new TextEvidence(file, rules), path, settings);
  }

  private static TextSurvey of(
      TextFile file,
      Cursor cursor,
      List<SkippedChunk> skipped,
      TextEvidence found,
      String path,
      Settings settings)
      throws Refusal, IOException {
    List<Evidence> evidence = found.columns();
    long rows = 0;
    List<Heading> headings;
    int unnamedFields;
    long doubtfulTotal;
    List<String> warnings = new ArrayList<>(file.warnings());
    MissingHeader missingHeader = new MissingHeader(settings);
    NotDataSearch search = new NotDataSearch(file, settings);
    SetAside.Builder setAside = new SetAside.Builder();
    try (cursor;
        search) {
      RowScreen screen = file.isGrid() ? new RowScreen(cursor, skipped, search) : null;
      RowNumbers numbers = new RowNumbers(skipped);
      for (Fields row = next(cursor, screen); row != null; row = next(cursor, screen)) {
        rows = numbers.next();
        NotData kind = screen == null ? null : screen.kind();
        if (kind == null) {
          found.add(row, rows);
        } else {
          setAside.add(rows, kind, row.toLine(false));
        }
      }
      doubtfulTotal = screen == null ? 0 : screen.doubtfulTotal();
      headings = headings(cursor, evidence.size(), setAside.widest());
      warnings.addAll(cursor.warnings());
      missingHeader.checkWidth(cursor, evidence.size());
      unnamedFields = Math.max(0, cursor.unnamedFields().getMax());
    }
    missingHeader.checkFirstRow(file, headings, evidence);
    Inference inference =
        new Inference(
            headings.stream().map(Heading::name).toList(), evidence, file.convention(), settings);
    LessonTaker taught = inference.lessonTaker();
    List<RawColumn> columns = new ArrayList<>();
    for (int i = 0; i < headings.size(); i++) {
      Evidence seen = i < evidence.size() ? evidence.get(i) : new Evidence();
      columns.add(found.nested().settle(i, inference.settle(i, headings.get(i), seen)));
      taught.add(
          columns.get(i), file.typeToRemember(columns.get(i)), headings.get(i).spellings(), seen);
    }
    columns.addAll(found.errors().after(columns));
    PartitionColumns folders = PartitionColumns.of(path, columns, settings);
    SetAside notData = setAside.build(rows, settings.fix("skip_footer", "0"));
    warnings.addAll(taught.warnings());
    warnings.addAll(inference.warnings());
    if (notData.count() > 0) {
      warnings.add(notData.warning());
    }
    if (doubtfulTotal > 0) {
      warnings.add(
          "row %d may be a total, but that is not certain, so it is loaded as data. %s."
              .formatted(
                  doubtfulTotal,
                  doubtfulTotal + notData.footer() == rows
                      ? settings.fix(
                          "skip_footer",
                          (notData.footer() + 1) + " (it is a total) or 0 (it is data)")
                      : "If it is one, leave such rows out with \"where\" in a silver table"));
    }
    return new TextSurvey(
        file,
        headings,
        found.errors(),
        folders,
        folders.rawSchema(columns, notData.count() > 0),
        rows,
        List.of(taught.lesson(unnamedFields, file.provenEncoding())),
        warnings,
        search,
        notData,
        skipped,
        found.restsOnCounts());
  }

  @Override
  public boolean canGrow() {
    return file.canGrow();
  }

  @Override
  public String describe() {
    return file.describe();
  }

  /** The format and the layout are told from the file's head, so no gap lies there. */
  @Override
  public Gaps gaps() {
    return needsEveryRow() || !(file instanceof SplittableFile lines)
        ? Gaps.NONE
        : new Gaps(
            skippedBytes().stream().filter(gap -> gap.from() >= Content.HEAD_BYTES).toList(),
            headings.size(),
            layout(lines, headings.size()));
  }

  /** For the survey of a file without these gaps: whether they would have changed nothing. */
  boolean bearsOut(Gaps gaps) {
    return !needsEveryRow()
        && file instanceof SplittableFile lines
        && gaps.layout() == layout(lines, gaps.columns());
  }

  @Override
  public void read(long skipRows, RawRows into) throws Refusal, IOException {
    if (skipRows >= rows) {
      return;
    }
    if (skipped.isEmpty() || !(file instanceof SplittableFile lines)) {
      read(file.open(), null, skipRows, into);
      return;
    }
    Content content = lines.text().content();
    try (SkippedRows others =
        new SkippedRows(
            content.open(),
            skipped,
            skipRows,
            headings.size(),
            (row, out) -> write(row, null, out))) {
      read(lines.open(Gaps.leaveOut(skippedBytes(), content.open())), others, skipRows, into);
    }
  }

  private void read(Cursor cursor, @Nullable SkippedRows others, long skipRows, RawRows into)
      throws Refusal, IOException {
    try (cursor;
        search) {
      RowScreen screen = setAside.count() > 0 ? new RowScreen(cursor, skipped, search) : null;
      RowNumbers numbers = new RowNumbers(skipped);
      for (long number = numbers.next(); number <= rows; number = numbers.next()) {
        if (others != null) {
          others.writeAbove(number, into);
        }
        Fields row = next(cursor, screen);
        if (row == null || row.count() > headings.size()) {
          throw Refusal.changedAt(number);
        }
        if (number > skipRows) {
          write(row, screen == null ? null : screen.kind(), into.beginRow());
          into.endRow();
        }
      }
    }
  }

  private boolean needsEveryRow() {
    return restsOnCounts || search.hasSummed();
  }

  private List<Gap> skippedBytes() {
    return skipped.stream().map(SkippedChunk::gap).toList();
  }

  private long layout(SplittableFile lines, int columns) {
    List<List<String>> keys = headings.stream().limit(columns).map(Heading::spellings).toList();
    return Hashing.xxh3_64().hashCharsToLong(RULES_OF_GAPS + lines.dialect() + keys);
  }

  private static @Nullable Fields next(Cursor cursor, @Nullable RowScreen screen)
      throws Refusal, IOException {
    return screen == null ? cursor.next() : screen.next();
  }

  /** Fields that only a note reaches travel with it, and never become columns. */
  private static List<Heading> headings(Cursor cursor, int widestData, int widestOther) {
    List<Heading> headings = new ArrayList<>(cursor.headings(widestData));
    if (widestOther > headings.size()) {
      cursor.headings(widestOther).stream()
          .skip(headings.size())
          .forEach(more -> headings.add(new Heading(more.name(), Origin.SURPLUS_FIELD)));
    }
    return headings;
  }

  private void write(Fields row, @Nullable NotData kind, AvroOutput out) {
    int width = headings.size();
    boolean hasErrors = !errors.isEmpty();
    for (int i = 0; i < width; i++) {
      if (row.has(i) && !(hasErrors && errors.takes(row, i))) {
        out.writePresent();
        out.writeBytes(row.bytes(), row.start(i), row.end(i) - row.start(i));
      } else {
        out.writeNull();
      }
    }
    errors.write(row, out);
    folders.write(out);
    if (setAside.count() > 0) {
      out.writeColumn(NotData.COLUMN.type(), Objects.toString(kind, null));
    }
  }
}
