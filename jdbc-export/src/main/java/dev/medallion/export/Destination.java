package dev.medallion.export;

import dev.medallion.pipeline.Export;
import dev.medallion.pipeline.Pipeline;
import dev.medallion.schemas.Column;
import dev.medallion.schemas.MedallionException;
import java.sql.SQLException;
import java.util.List;
import java.util.Optional;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/** The {@code into} of an export. */
record Destination(@Nullable String schema, String table) {
  static Destination of(Export export) {
    return parse(export)
        .orElseThrow(
            () ->
                new MedallionException(
                    "\"into\" must be TABLE or SCHEMA.TABLE, not \"%s\". Name the database in \"url\"."
                        .formatted(export.into())));
  }

  /**
   * The name of the export's table in the database. Where the database would cut another export's
   * name to the same one, it follows the rule of {@link TargetNames}.
   */
  String tableName(Pipeline pipeline, Export export, Namespace namespace) throws SQLException {
    Session session = namespace.session();
    String withDigest = session.withDigest(table, Column.fold(export.into()));
    if (namespace.find(withDigest).isPresent()) {
      return withDigest;
    }
    List<Export> rivals =
        pipeline.exports().stream()
            .filter(other -> parse(other).filter(into -> collides(into, session)).isPresent())
            .toList();
    if (rivals.isEmpty()) {
      return table;
    }
    String holder = new Bookmarks(session, namespace, table).find().map(Bookmark::owner).orElse("");
    boolean entitled =
        session.fits(table)
            && (schema == null || session.fits(schema))
            && rivals.stream().noneMatch(rival -> holder.equals(Bookmark.owner(pipeline, rival)));
    return entitled || holder.equals(Bookmark.owner(pipeline, export)) ? table : withDigest;
  }

  private boolean collides(Destination other, Session session) {
    return !mayEqual(other, UnaryOperator.identity()) && mayEqual(other, session::natural);
  }

  /** A schema that is not named may be any. */
  private boolean mayEqual(Destination other, UnaryOperator<String> form) {
    return form.apply(table).equalsIgnoreCase(form.apply(other.table))
        && (schema == null
            || other.schema == null
            || form.apply(schema).equalsIgnoreCase(form.apply(other.schema)));
  }

  private static Optional<Destination> parse(Export export) {
    List<String> parts = List.of(export.into().split("\\.", -1));
    if (parts.size() > 2 || parts.contains("")) {
      return Optional.empty();
    }
    return Optional.of(
        new Destination(parts.size() == 2 ? parts.get(0) : null, parts.get(parts.size() - 1)));
  }
}
