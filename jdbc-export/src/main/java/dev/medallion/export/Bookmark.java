package dev.medallion.export;

import dev.medallion.pipeline.Export;
import dev.medallion.pipeline.Pipeline;
import java.util.UUID;

/**
 * How far a database table has been exported.
 *
 * @param id names this copy for as long as it exists
 * @param revision goes up with every transaction
 * @param owner the pipeline and its export
 * @param origin the pipeline's topics, the table and its generation
 * @param rejected how many rejected rows have ever been logged
 */
record Bookmark(
    String id,
    long revision,
    String owner,
    String origin,
    SnapshotId snapshotId,
    TargetLayout layout,
    long rejected) {
  static Bookmark first() {
    return new Bookmark(
        UUID.randomUUID().toString(), 0, "none", "none", SnapshotId.NONE, TargetLayout.NONE, 0);
  }

  static String owner(Pipeline pipeline, Export export) {
    return pipeline.name() + "/" + export.name();
  }

  Bookmark next(String owner, String origin, SnapshotId snapshotId, TargetLayout layout) {
    return new Bookmark(id, revision + 1, owner, origin, snapshotId, layout, rejected);
  }

  Bookmark withRejected(long total) {
    return new Bookmark(id, revision, owner, origin, snapshotId, layout, total);
  }
}
