package dev.medallion.cli.run;

import dev.medallion.pipeline.ChangesTable;
import dev.medallion.pipeline.TableDefinition;
import dev.medallion.runtime.Deployment;
import dev.medallion.runtime.catalog.Topics;
import dev.medallion.runtime.host.Copy;
import dev.medallion.schemas.internal.Sha256;
import dev.medallion.schemas.registry.RowSchemas;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.apache.kafka.common.TopicPartition;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * A file beside a table's stores that says that it went to sleep sound, with a digest of all that a
 * start could act on. While that is unchanged, the next run need not start it. Losing the file only
 * costs a start.
 */
final class SleepRecord {
  private static final Logger LOG = LoggerFactory.getLogger(SleepRecord.class);

  private final Deployment deployment;
  private final TableDefinition table;
  private final Path file;

  SleepRecord(Deployment deployment, TableDefinition table, Copy copy) {
    this.deployment = deployment;
    this.table = table;
    this.file = copy.folder().resolve(deployment.topics().of(table.name())).resolve("asleep");
  }

  /** The newest schemas of the table's inputs, which a start reads even if no row has them. */
  List<String> inputSchemas() {
    return deployment.topics().inputs(table).stream()
        .map(TopicPartition::topic)
        .distinct()
        .map(this::schemaOf)
        .toList();
  }

  boolean exists() {
    return Files.exists(file);
  }

  boolean matches(SleepPoint point) {
    try {
      return Files.readString(file).equals(digest(point, inputSchemas()));
    } catch (IOException goneOrDamaged) {
      return false;
    }
  }

  /** {@code inputSchemas} are those from before the table's last start. */
  void write(SleepPoint point, List<String> inputSchemas) {
    try {
      Files.writeString(file, digest(point, inputSchemas));
    } catch (IOException e) {
      LOG.warn("{} will be started by the next run", table.name(), e);
    }
  }

  void delete() {
    try {
      Files.deleteIfExists(file);
    } catch (IOException e) {
      LOG.warn("Could not delete {}", file, e);
    }
  }

  private String digest(SleepPoint point, List<String> inputSchemas) {
    Topics topics = deployment.topics();
    Map<String, Long> positions = new TreeMap<>();
    point.positions().forEach((input, offset) -> positions.put(input.toString(), offset));
    return Sha256.shortHex(
        List.of(
                String.valueOf(SleepRecord.class.getPackage().getImplementationVersion()),
                table.name(),
                table.fingerprint(),
                deployment.pipeline().definitions().getOrDefault(table.name(), ""),
                deployment.pipeline().tables(ChangesTable.class).stream()
                    .filter(changes -> changes.of().equals(table.name()))
                    .map(changes -> topics.of(changes.name()))
                    .toList(),
                deployment.pipeline().timezone(),
                deployment.pipeline().limits(),
                new TreeMap<>(deployment.pipeline().kafka().topicProperties()),
                topics.id(topics.progress()),
                schemaOf(topics.of(table.name())),
                inputSchemas,
                point.reports(),
                positions)
            .toString());
  }

  private String schemaOf(String topic) {
    return deployment.schemas().registry().latest(RowSchemas.subject(topic)).orElse("");
  }
}
