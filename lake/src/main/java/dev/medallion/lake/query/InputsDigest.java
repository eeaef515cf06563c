package dev.medallion.lake.query;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.medallion.lake.TableSnapshot;
import dev.medallion.pipeline.SqlTable;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.Collection;
import java.util.HexFormat;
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
    try {
      byte[] digest = MessageDigest.getInstance("SHA-256").digest(text.toString().getBytes(UTF_8));
      return HexFormat.of().formatHex(digest, 0, 16);
    } catch (NoSuchAlgorithmException e) {
      throw new IllegalStateException("Every Java has SHA-256", e);
    }
  }
}
