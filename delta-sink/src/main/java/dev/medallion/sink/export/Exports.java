package dev.medallion.sink.export;

import dev.medallion.lake.Lake;
import dev.medallion.runtime.Deployment;

/**
 * @deprecated Moved to {@link dev.medallion.export.Exports}.
 */
@Deprecated
public final class Exports extends dev.medallion.export.Exports {
  public Exports(Deployment deployment, Lake lake) {
    super(deployment, lake);
  }
}
