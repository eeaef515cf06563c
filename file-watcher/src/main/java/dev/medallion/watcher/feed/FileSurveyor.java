package dev.medallion.watcher.feed;

import dev.medallion.pipeline.BronzeTable.ChangedFiles;
import dev.medallion.schemas.text.RawColumn;
import dev.medallion.schemas.text.RawLayout;
import dev.medallion.schemas.text.Spelling;
import dev.medallion.schemas.text.Utf8Text;
import dev.medallion.watcher.ledger.Digest;
import dev.medallion.watcher.ledger.FileEntry;
import dev.medallion.watcher.ledger.FileEntry.Loaded;
import dev.medallion.watcher.ledger.internal.FileCheckpoint;
import dev.medallion.watcher.ledger.internal.Footer;
import dev.medallion.watcher.ledger.internal.Reading;
import dev.medallion.watcher.read.FileReaders;
import dev.medallion.watcher.read.InputFile;
import dev.medallion.watcher.read.Refusal;
import dev.medallion.watcher.read.Survey;
import dev.medallion.watcher.read.internal.Gaps;
import dev.medallion.watcher.read.internal.memory.KnownColumn;
import dev.medallion.watcher.read.internal.memory.Lesson;
import dev.medallion.watcher.read.internal.memory.MemoryLimit;
import dev.medallion.watcher.read.internal.memory.TableMemory;
import java.io.IOException;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalLong;
import org.jspecify.annotations.Nullable;

/** Surveys one file with its table's memory, and in keeping with the rows that it has had. */
record FileSurveyor(
    Judge judge,
    FileReaders readers,
    TableMemory memory,
    FileCheck check,
    InputFile file,
    Digest digest) {
  private static final MemoryLimit ASSUMED = new MemoryLimit(64 << 10);

  Finding survey(Verdict verdict, @Nullable FileEntry entry) throws Refusal, IOException {
    if (entry != null && verdict instanceof Verdict.Load load && load.skipRows() > 0) {
      Optional<Finding> found = withoutGaps(entry);
      return found.isPresent() ? found.get() : continued(entry);
    }
    return whole(verdict, entry == null ? Reading.PLAIN : entry.loaded().reading());
  }

  /** For a large file that has grown. Empty if anything calls for a survey of all of it. */
  private Optional<Finding> withoutGaps(FileEntry entry) throws IOException {
    FileCheckpoint checkpoint = CheckRules.checkpointOf(entry);
    Loaded loaded = entry.loaded();
    Reading before = loaded.reading();
    if (checkpoint == null
        || entry.options() != judge.options()
        || before.footer().cameByReplacement()) {
      return Optional.empty();
    }
    Gaps gaps = checkpoint.gaps();
    Survey survey =
        readers.knowing(memory.continuing(before.assumed())).surveyWithout(gaps, file).orElse(null);
    long shift = before.rowShift() + gaps.rows();
    if (survey == null
        || survey.rows() + shift < loaded.rows()
        || misread(before.assumed(), survey, loaded) != null
        // The warning about the first rows that are not data has their numbers.
        || (survey.setAside().startsAfter(loaded.rows() - shift) && before.footer().rows() == 0)) {
      return Optional.empty();
    }
    return Optional.of(
        new Finding.Loadable(
            check,
            digest,
            ShiftedSurvey.of(survey, shift),
            loaded.rows(),
            new Verdict.Load(loaded.rows()),
            reading(survey, before.rowShift(), gaps),
            null));
  }

  private Finding whole(Verdict verdict, Reading before) throws Refusal, IOException {
    check.requireFull();
    boolean isNewVersion = !(verdict instanceof Verdict.Load);
    TableMemory known = isNewVersion ? memory.orElse(before.assumed()) : memory;
    Survey survey = readers.knowing(known).survey(file);
    return new Finding.Loadable(
        check, digest, survey, 0, verdict, reading(survey, 0, Gaps.NONE), null);
  }

  private Finding continued(FileEntry entry) throws Refusal, IOException {
    check.requireFull();
    Loaded loaded = entry.loaded();
    Reading before = loaded.reading();
    if (before.footer().cameByReplacement() && judge.changedFiles() == ChangedFiles.REPLACE) {
      return whole(new Verdict.Replace(), before);
    }
    Map<String, Spelling> assumed = before.assumed();
    boolean sameOptions = entry.options() == judge.options();
    Optional<Survey> start = Optional.empty();
    if (before.byEarlierReaders()) {
      // Those readers had no memory.
      start = surveyLoadedPart(loaded, TableMemory.EMPTY.with(memory.names()));
      assumed = start.map(FileSurveyor::assumed).orElse(assumed);
    } else if (loaded.complete() && !(sameOptions && entry.status() == FileEntry.Status.LOADED)) {
      start = surveyLoadedPart(loaded, memory.continuing(assumed));
    }
    Survey survey = readers.knowing(memory.continuing(assumed)).survey(file);
    OptionalLong shift = shift(loaded, sameOptions, start, survey);
    boolean lostCount = shift.isEmpty() || survey.rows() + shift.getAsLong() < loaded.rows();
    String misread = misread(assumed, survey, loaded);
    if ((lostCount || misread != null) && judge.changedFiles() == ChangedFiles.REPLACE) {
      return whole(new Verdict.Replace(), before);
    }
    if (lostCount) {
      throw new Refusal(
          ("its first %d rows were loaded, but it is now read in a way that counts them"
                  + " differently. Restore the table's options, or copy the new rows to a new file.")
              .formatted(loaded.rows()));
    }
    return new Finding.Loadable(
        check,
        digest,
        ShiftedSurvey.of(survey, shift.getAsLong()),
        loaded.rows(),
        new Verdict.Load(loaded.rows()),
        reading(survey, shift.getAsLong(), Gaps.NONE),
        misread);
  }

  /**
   * How many more rows were loaded than {@code survey} counts in the same bytes. Empty if that
   * cannot be told, or is the work of an option such as header_row: skipping is then not safe.
   */
  private OptionalLong shift(
      Loaded loaded, boolean sameOptions, Optional<Survey> start, Survey survey) {
    Reading before = loaded.reading();
    if (before.byEarlierReaders() && !loaded.complete()) {
      // Nothing says where the loaded rows end. The count holds if the header is the same.
      boolean sameHeader =
          header(survey).stream().allMatch(name -> memory.column(name).isPresent());
      return sameHeader ? OptionalLong.of(0) : OptionalLong.empty();
    }
    if (start.isEmpty()) {
      return OptionalLong.of(before.rowShift());
    }
    long shift = loaded.rows() - start.get().rows();
    if (!before.byEarlierReaders()) {
      return shift == before.rowShift() ? OptionalLong.of(shift) : OptionalLong.empty();
    }
    // With more rows to go by, detection may have found another header than in the loaded part.
    boolean readAlike = header(survey).containsAll(header(start.get()));
    return readAlike && (shift == 0 || sameOptions) ? OptionalLong.of(shift) : OptionalLong.empty();
  }

  /** Empty if that part is readable only with the rest. */
  private Optional<Survey> surveyLoadedPart(Loaded loaded, TableMemory known) throws IOException {
    try {
      InputFile part = new InputFile(file.local(), loaded.bytes().size(), file.path());
      return Optional.of(readers.knowing(known).survey(part));
    } catch (Refusal onlyWithoutTheRest) {
      return Optional.empty();
    }
  }

  /** A warning, if the new rows prove that what was assumed for the earlier ones is wrong. */
  private static @Nullable String misread(
      Map<String, Spelling> assumed, Survey survey, Loaded loaded) {
    if (assumed.isEmpty()) {
      return null;
    }
    for (RawColumn column : RawLayout.of(survey.rawSchema()).columns()) {
      Spelling now = column.spelling();
      Spelling then = assumed.getOrDefault(column.name(), now).or(now);
      if (then.mark() != now.mark() || then.order() != now.order()) {
        return ("\"%s\" is now read with another %s than in its first %d rows, where that was"
                + " assumed. Check those rows. With changed_files: replace they would have been"
                + " corrected.")
            .formatted(
                Utf8Text.excerpt(column.name()),
                then.mark() != now.mark() ? "decimal mark" : "date order",
                loaded.rows());
      }
    }
    return null;
  }

  private static List<String> header(Survey survey) {
    return survey.lessons().stream()
        .filter(Lesson::hasHeader)
        .flatMap(lesson -> lesson.columns().stream().map(KnownColumn::name))
        .toList();
  }

  /** {@code leftOut} are the gaps that the survey did not read. */
  private Reading reading(Survey survey, long shift, Gaps leftOut) throws IOException {
    FileCheckpoint checkpoint = check.checkpoint(digest.size(), leftOut.plus(survey.gaps()));
    return new Reading(assumed(survey), shift, false, Footer.NONE, checkpoint);
  }

  /** The members of an archive may each have been read in their own way, so none is noted. */
  private static Map<String, Spelling> assumed(Survey survey) {
    List<Lesson> files = survey.lessons();
    return files.size() == 1 ? ASSUMED.apply(files.get(0).assumed()) : Map.of();
  }
}
