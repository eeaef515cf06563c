package dev.medallion.cli;

import dev.medallion.lake.DeltaTable;
import dev.medallion.lake.Lake;
import dev.medallion.lake.TableSnapshot;
import dev.medallion.lake.print.Output;
import dev.medallion.lake.print.OutputFormat;
import dev.medallion.lake.query.LakeSql;
import dev.medallion.pipeline.Pipeline;
import dev.medallion.pipeline.TableName;
import dev.medallion.runtime.Notices;
import dev.medallion.schemas.MedallionException;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;

/** Prints a {@code sql} table whole after each commit, for {@code run --show}. It has no topic. */
final class SqlTablePrinter implements AutoCloseable {
  private final Pipeline pipeline;
  private final DeltaTable table;
  private final ScheduledExecutorService timer = Executors.newSingleThreadScheduledExecutor();
  private long shown;

  @SuppressWarnings("FutureReturnValueIgnored") // It repeats until the timer is shut down.
  SqlTablePrinter(Pipeline pipeline, TableName name) {
    this.pipeline = pipeline;
    this.table = Lake.open(pipeline).table(name);
    this.shown = version();
    timer.scheduleWithFixedDelay(this::showIfChanged, 500, 500, TimeUnit.MILLISECONDS);
  }

  @Override
  public void close() {
    timer.shutdown();
    showIfChanged();
  }

  private synchronized void showIfChanged() {
    try {
      long version = version();
      if (version != shown) {
        shown = version;
        new LakeSql(pipeline)
            .query(
                "select * from gold.\"" + table.name().name() + "\"",
                OutputFormat.TABLE,
                new Output(Terminal.OUT, Terminal.outIsTerminal()));
      }
    } catch (MedallionException e) {
      Terminal.tell(Notices.Level.WARN, "--show: " + e.getMessage());
    }
  }

  private long version() {
    return table.snapshot().map(TableSnapshot::version).orElse(-1L);
  }
}
