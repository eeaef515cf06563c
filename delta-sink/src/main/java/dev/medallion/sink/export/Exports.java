package dev.medallion.sink.export;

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

/** The {@code export} section of a pipeline. */
public final class Exports {
  private final Deployment deployment;
  private final Lake lake;
  private final Connector connector = new Connector();
  private final Map<String, Edition> exported = new HashMap<>();

  public Exports(Deployment deployment, Lake lake) {
    this.deployment = deployment;
    this.lake = lake;
  }

  /**
   * Brings each database up to its table's latest version.
   *
   * @throws MedallionException with a line for each export that failed, once the others are done
   */
  public synchronized void refresh() {
    List<String> messages = new ArrayList<>();
    for (Export export : deployment.pipeline().exports()) {
      try {
        refresh(export);
      } catch (MedallionException e) {
        messages.add(export + ": " + e.getMessage());
      } catch (SQLException e) {
        messages.add(
            "%s: %s could not be written to %s: %s."
                .formatted(export, export.table(), export.into(), Causes.of(e)));
      }
    }
    if (!messages.isEmpty()) {
      throw new MedallionException(
          deployment.pipeline().secrets().hide(String.join("\n", messages)));
    }
  }

  private void refresh(Export export) throws SQLException {
    DeltaTable table = lake.table(export.table());
    Optional<Edition> latest =
        table.snapshot().filter(TableSnapshot::columnsKnown).map(Edition::of);
    if (latest.isEmpty() || latest.get().equals(exported.get(export.name()))) {
      return;
    }
    try (Connection connection = connector.connect(export)) {
      Session session = Session.over(connection, export.url(), deployment.pipeline().timezone());
      exported.put(export.name(), new Transfer(deployment, export, table, session).run());
    }
  }
}
