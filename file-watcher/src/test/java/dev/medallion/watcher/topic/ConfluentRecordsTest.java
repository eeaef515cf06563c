package dev.medallion.watcher.topic;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.sun.net.httpserver.HttpExchange;
import dev.medallion.pipeline.Limits;
import dev.medallion.runtime.http.WebServer;
import dev.medallion.schemas.MedallionException;
import dev.medallion.schemas.registry.RestRegistry;
import dev.medallion.schemas.text.RawColumn;
import dev.medallion.schemas.text.RawLayout;
import dev.medallion.schemas.wire.AvroInput;
import dev.medallion.watcher.topic.RecordDecoder.Content;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.time.Duration;
import java.util.HexFormat;
import java.util.Map;
import java.util.StringJoiner;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

/** Against a server that answers as Confluent's registry does. Records are given in hex. */
class ConfluentRecordsTest {
  private static final String GUID = "01234567-89ab-cdef-fedc-ba9876543210";
  private static final String BY_GUID = "01" + GUID.replace("-", "");
  private static final String BY_ID = "0000000007";
  private static final String COUNT = record("Count", "{'name':'n','type':'int'}");

  private final Map<String, ObjectNode> answers = new ConcurrentHashMap<>();
  private final WebServer server =
      new WebServer(
          "The registry", new InetSocketAddress(InetAddress.getLoopbackAddress(), 0), this::answer);
  private final WriterSchemas schemas =
      new WriterSchemas(new RestRegistry(server.url(), null, Duration.ofSeconds(1)));
  private final RecordDecoder decoder = new RecordDecoder(null, Limits.DEFAULT, schemas);

  @AfterEach
  void stop() {
    schemas.close();
    server.close();
  }

  @Test
  void referencesAreFollowedToAnyDepthAndASharedOneIsReadOnce() throws BadRecord {
    serveReferred("Size", "{'type':'enum','name':'shop.Size','symbols':['S','L']}");
    serveReferred("Item", record("Item", "{'name':'size','type':'shop.Size'}"), "Size");
    String fields = "{'name':'item','type':'shop.Item'},{'name':'box','type':['null','Size']}";
    serve("/schemas/ids/7", record("Order", fields), "Item", "Size");

    assertThat(row(BY_ID + "020200", null)).isEqualTo("item={\"size\":\"L\"} box=S");
  }

  @Test
  void schemaThatOnlyNamesOthersIsRead() throws BadRecord {
    serveReferred("Count", COUNT);
    serveReferred("Flag", record("Flag", "{'name':'on','type':'boolean'}"));
    serve("/schemas/ids/7", "['shop.Flag','shop.Count']", "Flag", "Count");
    serve("/schemas/ids/8", "'shop.Count'", "Count");

    assertThat(row(BY_ID + "020e", null)).isEqualTo("value={\"n\":7}");
    assertThat(row("00000000080e", null)).isEqualTo("n=7");
  }

  @Test
  void missingReferenceIsNamedButAForbiddenOneIsNoFaultOfTheRecord() {
    serve("/schemas/ids/7", record("Order", "{'name':'item','type':'shop.Item'}"), "Item");
    serve("/schemas/ids/8", record("Order", "{'name':'item','type':'shop.Secret'}"), "Secret");

    assertThatThrownBy(() -> row(BY_ID + "02", null))
        .isInstanceOf(BadRecord.class)
        .hasMessageContaining("shop.Item");
    assertThatThrownBy(() -> row("000000000802", null))
        .isInstanceOf(MedallionException.class)
        .hasMessageContaining("403");
  }

  @Test
  void idOrGuidMayBeInTheHeaderOrBeforeTheValue() throws BadRecord {
    serve("/schemas/ids/7", COUNT);
    serve("/schemas/guids/" + GUID, COUNT);

    assertThat(row("0e", BY_ID)).isEqualTo("n=7");
    assertThat(row("0e", BY_GUID)).isEqualTo("n=7");
    assertThat(row(BY_ID + "0e", null)).isEqualTo("n=7");
    assertThat(row(BY_GUID + "0e", null)).isEqualTo("n=7");
  }

  @Test
  void headerComesFirstEvenWhenTheValueLooksLikeJson() throws BadRecord {
    serve("/schemas/ids/7", record("Pair", "{'name':'a','type':'int'},{'name':'b','type':'int'}"));

    assertThat(row(hex("{}"), BY_ID)).isEqualTo("a=-62 b=-63");
  }

  @Test
  void jsonLoadsUnderItsOwnSchemaAndUnderAHeaderThatWasOnlyPassedOn() throws BadRecord {
    serve("/schemas/ids/7", "{'type':'object'}").put("schemaType", "JSON");
    String json = "{\"n\": 7}";

    assertThat(row(BY_ID + hex(json), null)).isEqualTo(json);
    assertThat(row(hex(json), BY_ID)).isEqualTo(json);
    assertThat(row(hex(json), BY_GUID)).isEqualTo(json);
  }

  @Test
  void unusableHeaderIsABadRecordUntilItsSchemaIsThere() throws BadRecord {
    serve("/schemas/ids/7", "message M {}").put("schemaType", "PROTOBUF");

    assertThatThrownBy(() -> row("0e", BY_ID + "00")).hasMessageContaining("PROTOBUF");
    assertThatThrownBy(() -> row("0e", "02")).hasMessageContaining("no id and no GUID");
    // The value is also a blank, which must not pass for a record with no row.
    assertThatThrownBy(() -> row("20", BY_GUID)).hasMessageContaining("no schema " + GUID);
    serve("/schemas/guids/" + GUID, COUNT);
    schemas.forgetFailures();
    assertThat(row("20", BY_GUID)).isEqualTo("n=16");
  }

  private WebServer.Answer answer(HttpExchange request) {
    String path = request.getRequestURI().toString();
    ObjectNode found = answers.get(path);
    if (path.contains("Secret")) {
      return WebServer.Answer.text(403, "{\"error_code\":40301}");
    }
    return found == null
        ? WebServer.Answer.text(404, "{\"error_code\":40403}")
        : WebServer.Answer.text(200, found.toString());
  }

  private void serveReferred(String type, String schema, String... references) {
    serve("/subjects/types%2F" + type + "/versions/3?deleted=true", schema, references);
  }

  private ObjectNode serve(String path, String schema, String... references) {
    ObjectNode body = JsonNodeFactory.instance.objectNode();
    body.put("schema", schema.replace('\'', '"'));
    for (String type : references) {
      ObjectNode reference = body.withArrayProperty("references").addObject();
      reference.put("name", "shop." + type).put("subject", "types/" + type).put("version", 3);
    }
    answers.put(path, body);
    return body;
  }

  private static String record(String name, String fields) {
    return "{'type':'record','namespace':'shop','name':'%s','fields':[%s]}".formatted(name, fields);
  }

  private static String hex(String text) {
    return HexFormat.of().formatHex(text.getBytes(UTF_8));
  }

  private String row(String value, @Nullable String header) throws BadRecord {
    HexFormat hex = HexFormat.of();
    Content content =
        decoder
            .decode(hex.parseHex(value), header == null ? null : hex.parseHex(header))
            .orElseThrow();
    AvroRecords avro = content.avro();
    if (avro == null) {
      return new String(content.bytes(), UTF_8);
    }
    AvroInput in = new AvroInput();
    in.reset(content.bytes(), 0);
    StringJoiner row = new StringJoiner(" ");
    for (RawColumn column : RawLayout.of(avro.rawSchema()).columns()) {
      row.add(column.name() + "=" + in.readColumn(column.stored()));
    }
    return row.toString();
  }
}
