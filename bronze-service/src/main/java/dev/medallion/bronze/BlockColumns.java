package dev.medallion.bronze;

import dev.medallion.pipeline.BronzeTable;
import dev.medallion.runtime.stream.StepContext;
import org.jspecify.annotations.Nullable;

/** The table's columns at a {@link RowBlock}, which are read back from the registry. */
final class BlockColumns {
  private final BronzeTable table;
  private final StepContext context;
  private @Nullable RegisteredColumns last;

  BlockColumns(BronzeTable table, StepContext context) {
    this.table = table;
    this.context = context;
  }

  RegisteredColumns of(int schemaId) {
    if (last == null || last.schemaId() != schemaId) {
      BronzeColumns none = BronzeColumns.of(table.schema(), table.newColumns(), table.nested());
      last = new RegisteredColumns(schemaId, none.withThoseOf(context.schemas().byId(schemaId)));
    }
    return last;
  }
}
