package dev.medallion.pipeline;

import java.nio.file.Path;
import org.jspecify.annotations.Nullable;

/** Where a bronze table's rows come from. */
public sealed interface Source {
  /**
   * A folder, file or glob.
   *
   * @param location an absolute local path, or an s3, Azure or http(s) URL
   * @param base the folder that a relative path started at, whose own name is never a glob
   * @param notifications null unless it is in a bucket whose events come through a queue
   */
  record Location(String location, Path base, @Nullable QueueSettings notifications)
      implements Source {
    public Location(String location, Path base) {
      this(location, base, null);
    }
  }

  /** A Kafka topic of JSON or Confluent-framed Avro records. */
  record Topic(String name) implements Source {}
}
