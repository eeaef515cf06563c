package dev.medallion.cli.run.internal.places;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import dev.medallion.lake.internal.TablePlaces;
import dev.medallion.runtime.Deployment;
import dev.medallion.runtime.catalog.internal.CatalogTopic;
import dev.medallion.runtime.kafka.TopicReader;
import dev.medallion.schemas.FormatVersion;
import dev.medallion.schemas.MedallionException;
import java.io.IOException;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.atomic.AtomicReference;
import org.apache.kafka.clients.producer.ProducerRecord;

/** The record in the catalog's topic that says where the tables have been written. */
public record StoredPlaces(Deployment deployment) {
  private static final FormatVersion FORMAT = new FormatVersion("list of the tables' places", 1);
  private static final byte[] KEY = "places".getBytes(UTF_8);
  private static final ObjectMapper JSON = new ObjectMapper();

  public TablePlaces read() {
    AtomicReference<byte[]> latest = new AtomicReference<>();
    try (TopicReader reader = new TopicReader(deployment.cluster(), topic())) {
      reader.catchUp(
          record -> {
            if (Arrays.equals(record.key(), KEY)) {
              latest.set(record.value());
            }
          });
    }
    byte[] text = latest.get();
    return text == null ? TablePlaces.NONE : parse(text);
  }

  public void write(TablePlaces places) {
    String text = places.toJson(deployment.pipeline()).put("version", FORMAT.current()).toString();
    deployment
        .cluster()
        .send(
            "store the tables' places",
            List.of(new ProducerRecord<>(topic(), KEY, text.getBytes(UTF_8))));
  }

  private TablePlaces parse(byte[] text) {
    try {
      JsonNode json = JSON.readTree(text);
      FORMAT.check(json.path("version").asInt());
      return TablePlaces.of(json, deployment.pipeline());
    } catch (IOException e) {
      throw new MedallionException(
          "Topic " + topic() + " does not hold a catalog. Give the pipeline another name.", e);
    }
  }

  private String topic() {
    return new CatalogTopic(deployment.cluster(), deployment.pipeline().name()).name();
  }
}
