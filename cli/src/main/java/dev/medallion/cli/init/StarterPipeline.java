package dev.medallion.cli.init;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.core.io.JsonStringEncoder;
import dev.medallion.cli.internal.amounts.AmountColumn;
import dev.medallion.schemas.Column;
import dev.medallion.schemas.ColumnType;
import dev.medallion.schemas.ValueText;
import dev.medallion.schemas.internal.NestedTypes;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.text.Normalizer;
import java.util.ArrayList;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/** The text of a first pipeline: bronze, silver and gold tables for each group of files. */
public final class StarterPipeline {
  private static final int MOST_LISTED = 60;
  private static final int LONGEST_NAME = 60;
  private static final Pattern PLAIN = Pattern.compile("[A-Za-z_][\\w./-]*");
  private static final Pattern YAML_WORD = Pattern.compile("(?i)null|true|false");

  private final StringBuilder text = new StringBuilder();

  private StarterPipeline() {}

  /** A pipeline for a folder or one file, whose paths hold when it is saved in {@code home}. */
  public static String of(Path source, Path home) throws IOException {
    Path target = home.resolve(source).normalize();
    boolean isFolder = Files.isDirectory(target);
    Path root = isFolder ? target : requireNonNull(target.getParent());
    List<FoundFile> files = new ArrayList<>(isFolder ? Inventory.of(root) : List.of(only(target)));
    List<String> leftOut = files.stream().filter(f -> !f.isData()).map(FoundFile::path).toList();
    boolean holdsHome = isFolder && home.startsWith(root);
    if (holdsHome) {
      // The pipeline file will lie among the data, and must not be loaded itself.
      Path saved = root.relativize(home).resolve("pipeline.yaml");
      files.add(new FoundFile(Inventory.slashes(saved), false, null));
    }
    List<FileGroup> groups = isFolder ? FileGrouping.of(files) : List.of(groupOfOne(files.get(0)));
    if (groups.isEmpty()) {
      groups = List.of(new FileGroup("", files.isEmpty() ? "" : "**/*.csv", "", List.of()));
    }
    String rootName = root.getFileName() == null ? "" : root.getFileName().toString();
    Map<String, FileGroup> tables = new LinkedHashMap<>();
    groups.forEach(group -> tables.put(tableName(group, rootName, tables.keySet()), group));
    String base = Inventory.slashes(source.isAbsolute() ? root : home.relativize(root));
    boolean hidesLake = holdsHome || root.startsWith(home.resolve("lake"));

    StarterPipeline pipeline = new StarterPipeline();
    pipeline.top(identifier(rootName), tables.keySet().iterator().next(), hidesLake, leftOut);
    tables.forEach((name, group) -> pipeline.bronze(name, base, group));
    pipeline.silverAndGold(tables);
    return pipeline.text.toString();
  }

  private void top(String name, String firstTable, boolean hidesLake, List<String> leftOut) {
    line("# Save this as pipeline.yaml in the folder where init ran. Then:");
    line("#   medallion run pipeline.yaml --once");
    line("#   medallion query pipeline.yaml \"select * from silver." + firstTable + " limit 10\"");
    line("name: " + scalar(name));
    line(hidesLake ? "lake: _lake  # a name that starts with _ is never loaded" : "lake: lake");
    line("timezone: UTC  # for times that carry no zone");
    line("# keep_history: 30 days  # how far back query --as-of can read; up to 7 days without it");
    line("");
    if (!leftOut.isEmpty()) {
      String names = leftOut.stream().limit(5).collect(Collectors.joining(", "));
      comment(
          "",
          "Left out, as no table can be read from them (preview says why): "
              + names
              + more(leftOut, 5));
    }
    line("# Files in, typed rows out. A value that does not fit is kept in _rescued_data.");
    line("bronze:");
  }

  private void bronze(String name, String base, FileGroup group) {
    List<Sample> samples = group.samples();
    String layout =
        samples.stream().map(Sample::layout).filter(s -> !s.isEmpty()).findFirst().orElse("");
    int count = group.files().size();
    line("  " + scalar(name) + ":");
    comment(
        "    ",
        count == 0
            ? "No files yet. They are loaded as they come."
            : group.isDeltaTable() && !layout.isEmpty()
                ? layout
                : count
                    + (count == 1 ? " file" : " files")
                    + (layout.isEmpty() ? "" : ": " + layout));
    line("    path: " + scalar(path(base, group)));
    if (group.isDeltaTable()) {
      line("    format: delta");
    }
    group.files().stream()
        .filter(file -> file.sample() != null && file.sample().refusal() != null)
        .limit(5)
        .forEach(
            file ->
                comment(
                    "    ",
                    file.path() + " will be refused: " + requireNonNull(file.sample()).refusal()));
    samples.stream()
        .filter(sample -> sample.sheet() > 0)
        .findFirst()
        .ifPresent(
            sample ->
                line(
                    "    sheet: "
                        + sample.sheet()
                        + "  # one of several; a name or a glob such as \"*\" works too"));
    group
        .records()
        .ifPresent(
            path -> line("    records: " + scalar(path) + "  # what holds the rows in each file"));
    if (samples.stream().anyMatch(Sample::noHeader)) {
      line("    header_row: 0  # the first line looks like data; if it holds the names, set 1");
    }
    line("    changed_files: replace  # a corrected file's rows take the place of its old ones");
    line("    new_types: widen  # a column widens when new values need it, as from long to double");
    if (count == 0 || columns(samples).stream().anyMatch(column -> column.type().isNested())) {
      line("    nested: columns  # objects and arrays become structs, arrays and maps");
    }
    schema(Sample.together(samples));
  }

  private void schema(List<Sample> samples) {
    Map<String, String> doubts = new TreeMap<>(String.CASE_INSENSITIVE_ORDER);
    samples.forEach(sample -> doubts.putAll(sample.doubts()));
    List<Column> columns = new ArrayList<>(columns(samples));
    columns.removeIf(column -> doubts.containsKey(column.name()));
    Collection<AmountColumn> amounts = Sample.amountsOf(samples);
    amounts.forEach(
        amount -> columns.removeIf(column -> column.name().equalsIgnoreCase(amount.name())));
    if (doubts.isEmpty() && amounts.isEmpty() && columns.isEmpty()) {
      return;
    }
    line("    # Types are inferred, and new columns are added. To fix a type, declare it:");
    boolean declares =
        !doubts.isEmpty() || amounts.stream().anyMatch(amount -> amount.caveat().isEmpty());
    line(declares ? "    schema:" : "    # schema:");
    amounts.forEach(this::amount);
    doubts.forEach(
        (column, option) -> {
          String choices = option.equals("decimal") ? "\".\" or \",\"" : "dmy or mdy";
          line(
              "      # These values can be read two ways, so they stay text. To type them, remove");
          line("      # the next line and set " + option + ": " + choices + " beside path.");
          line("      " + scalar(column) + ": string");
        });
    for (Column column : columns.subList(0, Math.min(columns.size(), MOST_LISTED))) {
      String type =
          column.type().equals(ColumnType.VOID)
              ? "string  # no value yet"
              : declaration(column.type());
      line("    #   " + scalar(column.name()) + ": " + type);
    }
    if (columns.size() > MOST_LISTED) {
      line("    #   #" + more(columns, MOST_LISTED));
    }
  }

  private void amount(AmountColumn column) {
    String declaration = scalar(column.name()) + ": " + scalar(column.type().toString());
    String why = "  # Amounts such as " + column.example() + " are text unless declared.";
    line(
        column
            .caveat()
            .map(caveat -> "    #   " + declaration + why + " " + caveat)
            .orElse("      " + declaration + why));
  }

  /** A part that has had no value cannot be declared as void, so it is offered as text. */
  private static String declaration(ColumnType type) {
    return type.isNested()
        ? scalar(NestedTypes.voidAs(ColumnType.STRING, type).toString())
        : type.toString();
  }

  private void silverAndGold(Map<String, FileGroup> tables) {
    line("");
    line("# Clean rows. As it stands, every bronze row goes through.");
    line("silver:");
    Map<String, Collection<Column>> columns = new LinkedHashMap<>();
    tables.forEach((name, group) -> columns.put(name, columns(group.samples())));
    StarterTests tests = new StarterTests(columns);
    tables.forEach(
        (name, group) -> {
          line("  " + scalar(name) + ":");
          line("    from: bronze." + name);
          line("    # dedup: all  # keeps the first of rows that are the same");
          line("    # expect:  # a row that fails goes to meta.quarantine");
          line("    #   nothing_rescued: _rescued_data is null");
          line(
              "    # tests:  # guessed from the names; \"else: hold\" keeps bad data from being published");
          tests.of(name).forEach(test -> line("    #   " + test));
        });
    line("");
    line("# Answers, kept current as files come. Group by your own columns, and add measures.");
    line("gold:");
    for (String name : tables.keySet()) {
      line("  " + name + "_by_file:");
      line("    from: silver." + name);
      line("    group_by: [{file: _source_file}]");
      line("    measures: {row_count: count(*)}");
    }
  }

  /** Each column with the type of the first file that has a value in it, as bronze will do. */
  private static Collection<Column> columns(List<Sample> samples) {
    Map<String, Column> columns = new LinkedHashMap<>();
    for (Sample sample : samples) {
      for (Column column : sample.columns()) {
        columns.merge(
            Column.fold(column.name()),
            column,
            (first, later) -> first.type().equals(ColumnType.VOID) ? later : first);
      }
    }
    return columns.values();
  }

  private static FoundFile only(Path file) {
    return new FoundFile(file.getFileName().toString(), true, Sample.of(file));
  }

  private static FileGroup groupOfOne(FoundFile file) {
    return new FileGroup("", file.name(), FoundFile.stem(file.name()), List.of(file));
  }

  private static String path(String base, FileGroup group) {
    String folder = (base.isEmpty() || base.endsWith("/") ? base : base + "/") + group.folder();
    String path = (folder + group.glob()).replaceFirst("(?<=.)/$", "");
    return path.startsWith("~") ? "./" + path : path;
  }

  private static String tableName(FileGroup group, String rootName, Set<String> taken) {
    String folder =
        group.folder().isEmpty() ? rootName : Path.of(group.folder()).getFileName().toString();
    String base = identifier(group.name().isEmpty() ? folder : group.name());
    String name = base;
    for (int repeat = 2; taken.contains(name); repeat++) {
      name = base + "_" + repeat;
    }
    return name;
  }

  private static String identifier(String text) {
    String name =
        Normalizer.normalize(Column.fold(text), Normalizer.Form.NFD)
            .replaceAll("\\p{M}", "")
            .replaceAll("[^a-z0-9]+", "_");
    name = name.substring(0, Math.min(name.length(), LONGEST_NAME)).replaceAll("^_|_$", "");
    return name.isEmpty() ? "files" : Character.isDigit(name.charAt(0)) ? "files_" + name : name;
  }

  /** JSON's strings are YAML's too. A doubled $ keeps ${ from naming a variable. */
  private static String scalar(String value) {
    if (PLAIN.matcher(value).matches() && !YAML_WORD.matcher(value).matches()) {
      return value;
    }
    String escaped = new String(JsonStringEncoder.getInstance().quoteAsString(value));
    return '"' + escaped.replace("${", "$${") + '"';
  }

  private static String more(List<?> all, int shown) {
    return all.size() > shown ? " and " + (all.size() - shown) + " more" : "";
  }

  private void comment(String indent, String words) {
    line(indent + "# " + words);
  }

  /** Control characters are spelled out, so that no name from a file can start a line of YAML. */
  private void line(String line) {
    text.append(ValueText.printable(line)).append('\n');
  }
}
