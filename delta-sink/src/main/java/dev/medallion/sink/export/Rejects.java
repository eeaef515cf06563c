package dev.medallion.sink.export;

import dev.medallion.pipeline.Export;
import dev.medallion.pipeline.Pipeline;
import dev.medallion.runtime.meta.Quarantined;
import dev.medallion.schemas.MedallionException;
import dev.medallion.schemas.ValueText;
import java.sql.SQLException;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Decides what becomes of the rows that the database rejects in one transaction. */
final class Rejects {
  private static final String REASON = "rejected";
  private static final int SHOWN_CHARACTERS = 400;

  private final Export export;
  private final Layout layout;
  private final Pipeline pipeline;
  private final RejectLog log;
  private final String id;
  private long total;
  private @Nullable Map<String, Long> known;

  Rejects(Export export, Layout layout, Pipeline pipeline, RejectLog log, Bookmark from) {
    this.export = export;
    this.layout = layout;
    this.pipeline = pipeline;
    this.log = log;
    this.id = from.id();
    this.total = from.rejected();
  }

  void add(@Nullable Object[] row, String cause) throws SQLException {
    Quarantined report =
        Quarantined.of(
            REASON, layout.source(), row, pipeline.timezone(), pipeline.secrets().hide(cause));
    if (export.onError() == Export.OnError.FAIL) {
      throw new MedallionException(
          "%s rejected %s: %s. Nothing of this version was exported. Mend the row or the table, or set on_error: continue to quarantine such rows."
              .formatted(export.into(), describe(report), cause));
    }
    if (known == null) {
      known = log.digests(id);
    }
    // A full load meets again the rows that were rejected before.
    String digest = Digests.of(layout.source(), row);
    long earlier = known.getOrDefault(digest, 0L);
    if (earlier > 0) {
      known.put(digest, earlier - 1);
    } else {
      log.add(id, ++total, digest, report);
    }
  }

  long total() {
    return total;
  }

  private static String describe(Quarantined row) {
    String data = row.rowData();
    String shown =
        data.length() > SHOWN_CHARACTERS ? data.substring(0, SHOWN_CHARACTERS) + "…" : data;
    String place =
        row.sourceFile() == null
            ? "the row"
            : "row " + row.sourceRow() + " of " + row.sourceFile() + ",";
    return ValueText.printable(place + " " + shown);
  }
}
