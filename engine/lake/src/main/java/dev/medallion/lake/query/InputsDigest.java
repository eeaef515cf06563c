package dev.medallion.lake.query;

import dev.medallion.lake.TableSnapshot;
import dev.medallion.pipeline.SqlTable;
import dev.medallion.schemas.internal.Sha256;
import java.util.Collection;
import java.util.TreeMap;

/** Tells whether a {@code sql} table was computed from its present query and inputs. */
public final class InputsDigest {
  /** The table property that holds the digest of its last commit. */
  public static final String PROPERTY = "medallion.sql.inputs";

  private InputsDigest() {}

  /** Leaves out the inputs' versions and files, which compaction changes without changing a row. */
  public static String of(SqlTable table, Collection<TableSnapshot> inputs) {
    StringBuilder text = new StringBuilder(table.fingerprint());
    for (TableSnapshot input : inputs) {
      text.append('\n').append(input.rows()).append(input.schema().columns());
      text.append(new TreeMap<>(input.offsets())).append(new TreeMap<>(input.properties()));
    }
    return Sha256.shortHex(text.toString());
  }
}
