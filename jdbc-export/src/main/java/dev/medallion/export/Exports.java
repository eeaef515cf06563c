package dev.medallion.export;

import dev.medallion.lake.DeltaTable;
import dev.medallion.lake.Lake;
import dev.medallion.lake.TableSnapshot;
import dev.medallion.pipeline.Export;
import dev.medallion.runtime.Deployment;
import dev.medallion.schemas.MedallionException;
import java.sql.Connection;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The {@code export} section of a pipeline. */
public class Exports {
  private static final Logger LOG = LoggerFactory.getLogger(Exports.class);

  private final ExportContext context;
  private final Lake lake;
  private final ConnectionFactory connections;
  private final Map<String, SnapshotId> exported = new HashMap<>();

  public Exports(Deployment deployment, Lake lake) {
    this(ExportContext.of(deployment), lake, new ConnectionFactory());
  }

  Exports(ExportContext context, Lake lake, ConnectionFactory connections) {
    this.context = context;
    this.lake = lake;
    this.connections = connections;
  }

  /**
   * Brings each database up to its table's latest version.
   *
   * @throws MedallionException with a line for each export that failed, once the others are done
   */
  public synchronized void refresh() {
    List<String> messages = new ArrayList<>();
    for (Export export : context.pipeline().exports()) {
      try {
        refresh(export);
      } catch (MedallionException e) {
        messages.add(export + ": " + e.getMessage());
      } catch (SQLException e) {
        messages.add(unwritten(export, DriverErrors.of(e)));
      } catch (RuntimeException | LinkageError e) {
        // A driver's own fault stops only its export too.
        LOG.warn("{} failed", export, e);
        messages.add(unwritten(export, DriverErrors.oneLine(e.toString())));
      }
    }
    if (!messages.isEmpty()) {
      throw new MedallionException(context.pipeline().secrets().hide(String.join("\n", messages)));
    }
  }

  private static String unwritten(Export export, String cause) {
    return "%s: %s could not be written to %s: %s."
        .formatted(export, export.table(), export.into(), cause);
  }

  private void refresh(Export export) throws SQLException {
    DeltaTable table = lake.table(export.table());
    Optional<SnapshotId> latest =
        table.snapshot().filter(TableSnapshot::columnsKnown).map(SnapshotId::of);
    if (latest.isEmpty() || latest.get().equals(exported.get(export.name()))) {
      return;
    }
    try (Connection connection = connections.connect(export)) {
      Session session = Session.over(connection, export.url(), context.pipeline().timezone());
      exported.put(export.name(), new Transfer(context, export, table, session).run());
    }
  }
}
