package dev.medallion.pipeline.file;

import dev.medallion.pipeline.BronzeTable;
import dev.medallion.pipeline.GoldTable;
import dev.medallion.pipeline.NamedExpression;
import dev.medallion.pipeline.SilverTable;
import dev.medallion.pipeline.TableName;
import dev.medallion.pipeline.Text;
import dev.medallion.schemas.Column;
import dev.medallion.schemas.RowSchema;
import dev.medallion.schemas.internal.Sha256;
import java.time.Duration;
import java.time.ZoneId;
import java.util.List;
import java.util.function.Function;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Digests of what decides a table's rows. They are stored, so the text that is digested must not
 * change within a version: a key added later may contribute only when it is set.
 */
record Fingerprints(ZoneId zone) {
  private static final String VERSION = "1:";
  private static final Pattern NEEDLESSLY_QUOTED =
      Pattern.compile("`(?!(?:null|true|false|current_\\w+)`)[a-z_]\\w*`");

  String bronze(RowSchema schema, BronzeTable.NewColumns newColumns) {
    return digest(
        "bronze",
        unordered(schema.columns(), column -> join(Column.fold(column.name()), column.type())),
        newColumns.name());
  }

  /**
   * {@code changes} is part of the fingerprint, since a change feed is complete only if it was on
   * from the table's first row.
   */
  String silver(SilverTable table) {
    return digest(
        "silver",
        ordered(table.from(), Fingerprints::from),
        optional(
            table.dedup(),
            dedup ->
                join(
                    ordered(dedup.by(), Fingerprints::name),
                    optional(dedup.within(), Duration::toString))),
        ordered(table.columns(), Fingerprints::named),
        optional(table.where(), Fingerprints::expression),
        ordered(
            table.expect(),
            rule -> join(rule.name(), expression(rule.check()), rule.action().name())),
        optional(table.versions(), Fingerprints::versions),
        unordered(table.dropColumns(), Fingerprints::name),
        table.changes());
  }

  String changes(TableName of) {
    return digest("changes", name(of));
  }

  String gold(GoldTable table) {
    return digest(
        "gold",
        name(table.from()),
        ordered(table.joins(), Fingerprints::joined),
        optional(table.where(), Fingerprints::expression),
        optional(
            table.window(), window -> join(name(window.column()), window.size(), window.slide())),
        optional(table.watermark(), mark -> join(name(mark.column()), mark.delay())),
        ordered(table.groupBy(), Fingerprints::named),
        unordered(table.measures(), Fingerprints::named),
        ordered(table.columns(), Fingerprints::named));
  }

  String sql(Text sql) {
    return digest("sql", ordered(SqlTokens.ofQuery(sql.value()), token -> token));
  }

  private static String from(SilverTable.From from) {
    return join(
        name(from.table()),
        unordered(from.rename(), rename -> join(name(rename.from()), name(rename.to()))),
        ordered(from.columns(), Fingerprints::named));
  }

  private static String versions(SilverTable.Versions versions) {
    return join(
        versions.keep().name(),
        ordered(versions.key(), Fingerprints::name),
        optional(versions.orderBy(), Fingerprints::expression),
        optional(versions.deleteWhen(), Fingerprints::expression));
  }

  private static String joined(GoldTable.Join join) {
    return join(
        name(join.table()),
        unordered(join.match(), pair -> join(name(pair.here()), name(pair.there()))));
  }

  private static String named(NamedExpression column) {
    return join(name(column.name()), expression(column.expression()));
  }

  private static String expression(Text expression) {
    return ordered(SqlTokens.ofExpression(expression.value()), Fingerprints::token);
  }

  private static String token(String token) {
    if (token.endsWith("'") || token.endsWith("\"")) {
      return token;
    }
    String folded = Column.fold(token);
    return NEEDLESSLY_QUOTED.matcher(folded).matches() ? SqlTokens.unquote(folded) : folded;
  }

  private static String name(Object name) {
    return Column.fold(name.toString());
  }

  private static <T> String optional(@Nullable T value, Function<T, String> form) {
    return value == null ? "" : join(form.apply(value));
  }

  private static <T> String ordered(List<T> items, Function<T, String> form) {
    return join(items.stream().map(form).toArray());
  }

  private static <T> String unordered(List<T> items, Function<T, String> form) {
    return join(items.stream().map(form).sorted().toArray());
  }

  /** Each part follows its length, so that no two lists of parts give the same text. */
  private static String join(Object... parts) {
    return Stream.of(parts)
        .map(Object::toString)
        .map(part -> part.length() + ":" + part)
        .collect(Collectors.joining());
  }

  private String digest(Object... parts) {
    return VERSION + Sha256.shortHex(join(zone.normalized().getId(), join(parts)));
  }
}
