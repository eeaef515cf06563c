package dev.medallion.runtime.catalog;

import dev.medallion.pipeline.TableName;
import java.util.Set;

/** What to do about tables whose definition has changed. */
public record Revision(Set<TableName> replay, boolean keepOldRows) {
  /** A changed table that holds rows is an error. */
  public static final Revision STRICT = new Revision(Set.of(), false);
}
