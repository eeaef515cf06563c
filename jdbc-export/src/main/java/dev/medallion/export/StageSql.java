package dev.medallion.export;

import dev.medallion.schemas.MedallionException;
import java.nio.file.Path;
import java.util.List;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * Snowflake's statements for one table. Rows pass through a stage into temporary tables, and from
 * there into the target. All of those end with the session.
 *
 * @param beside gives the SQL name of an object in the target's schema
 */
record StageSql(
    String target, UnaryOperator<String> beside, List<String> columns, List<String> key) {
  private static final String CSV =
      "type = csv compression = gzip field_optionally_enclosed_by = '\"' escape_unenclosed_field = none"
          + " empty_field_as_null = true null_if = () binary_format = hex";

  /** What is staged. */
  enum Part {
    PUT,
    GONE
  }

  /** Each staged row starts with its number, by which a rejected one is known. */
  List<String> create(Part part) {
    return List.of(
        "create or replace temporary stage " + stage(part),
        "create or replace temporary table %s as select 0::number(38,0) as \"_MEDALLION_ROW\", %s from %s where false"
            .formatted(table(part), String.join(", ", part == Part.PUT ? columns : key), target));
  }

  String put(Part part, Path file) {
    String path = file.toAbsolutePath().toString().replace('\\', '/');
    // The driver compares the service's reading of the path with its own, which knows no escapes.
    if (path.contains("'")) {
      throw new MedallionException(
          "Snowflake's driver cannot upload from %s, whose name has an apostrophe. Name another folder, as with MEDALLION_JAVA_OPTS=-Djava.io.tmpdir=/tmp."
              .formatted(file.getParent()));
    }
    return "put %s %s auto_compress = false source_compression = gzip"
        .formatted(literal("file://" + path), literal("@" + stage(part)));
  }

  String copy(Part part) {
    return "copy into %s from %s file_format = (%s) on_error = continue"
        .formatted(table(part), literal("@" + stage(part)), CSV);
  }

  /** The number of each row that the last copy left out, in order, and a cause. */
  String rejected() {
    return ("select try_to_number(split_part(rejected_record, ',', 1)), min(error)"
            + " from table(validate(%s, job_id => '_last')) group by 1 order by 1")
        .formatted(table(Part.PUT));
  }

  String count() {
    return "select count(*) from " + table(Part.PUT);
  }

  String delete() {
    return "delete from %s t using %s s where %s".formatted(target, table(Part.GONE), sameKey());
  }

  String insert() {
    String names = String.join(", ", columns);
    return "insert into %s (%s) select %s from %s".formatted(target, names, names, table(Part.PUT));
  }

  String merge() {
    return "merge into %s t using %s s on %s when matched then update set %s when not matched then insert (%s) values (%s)"
        .formatted(
            target,
            table(Part.PUT),
            sameKey(),
            each(columns, column -> "t." + column + " = s." + column, ", "),
            String.join(", ", columns),
            each(columns, column -> "s." + column, ", "));
  }

  /** A line of a staged file. Only a null is left without quotes. */
  static String line(long number, List<@Nullable String> values) {
    StringBuilder line = new StringBuilder().append(number);
    for (String value : values) {
      line.append(value == null ? "," : ",\"" + value.replace("\"", "\"\"") + "\"");
    }
    return line.append('\n').toString();
  }

  private String stage(Part part) {
    return beside.apply("MEDALLION_STAGE_" + part);
  }

  private String table(Part part) {
    return beside.apply("MEDALLION_" + part);
  }

  private String sameKey() {
    return each(key, column -> "equal_null(t." + column + ", s." + column + ")", " and ");
  }

  private static String each(List<String> names, UnaryOperator<String> form, String separator) {
    return names.stream().map(form).collect(Collectors.joining(separator));
  }

  private static String literal(String text) {
    return "'" + text.replace("\\", "\\\\").replace("'", "''") + "'";
  }
}
