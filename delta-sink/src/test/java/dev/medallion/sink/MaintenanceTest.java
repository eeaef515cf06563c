package dev.medallion.sink;

import static org.assertj.core.api.Assertions.assertThat;

import dev.medallion.lake.DeltaTable;
import dev.medallion.lake.Lake;
import dev.medallion.lake.query.Database;
import dev.medallion.pipeline.Pipeline;
import dev.medallion.pipeline.file.PipelineFile;
import dev.medallion.schemas.RowSchema;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.FileTime;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class MaintenanceTest {
  @TempDir Path folder;

  @ParameterizedTest
  @CsvSource({"p, id, false", "other, id, true", "p, of another environment, true"})
  void keepHistoryShortensOnlyThePipelinesOwnTable(String maker, String makersId, boolean stays)
      throws IOException {
    Pipeline pipeline =
        PipelineFile.parse(
            "{name: p, bronze: {t: {path: in, location: t, keep_history: 1 hour}}}",
            folder.resolve("pipeline.yaml"));
    Lake lake = Lake.open(pipeline);
    DeltaTable table = lake.table(pipeline.named("bronze.t").name());
    try (Database database = Database.open(pipeline.timezone())) {
      Path file = database.scratchFile("rows.parquet");
      RowSchema schema = database.writeParquet("from range(1)", file);
      for (int version = 0; version < 2; version++) {
        table.replace(
            schema, List.of(file), Map.of(Lake.PIPELINE_NAME, maker, Lake.PIPELINE_ID, makersId));
        Files.setLastModifiedTime(
            folder.resolve("t/_delta_log/%020d.json".formatted(version)), FileTime.fromMillis(0));
      }
    }
    Path replaced = table.localCopy(table.snapshotAt(0).files().get(0));

    Maintenance maintenance = new Maintenance(pipeline, "id", lake, crash -> {});
    maintenance.sweepIfDue(table.name());
    maintenance.sweepIfDue(table.name());
    maintenance.stop();

    assertThat(Files.exists(replaced)).isEqualTo(stays);
  }
}
