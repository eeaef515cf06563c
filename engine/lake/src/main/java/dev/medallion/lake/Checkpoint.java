package dev.medallion.lake;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.medallion.lake.parquet.ParquetFiles;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Predicate;
import org.apache.parquet.column.page.PageReadStore;
import org.apache.parquet.conf.PlainParquetConfiguration;
import org.apache.parquet.example.data.Group;
import org.apache.parquet.example.data.simple.SimpleGroup;
import org.apache.parquet.example.data.simple.convert.GroupRecordConverter;
import org.apache.parquet.hadoop.ParquetFileReader;
import org.apache.parquet.hadoop.ParquetWriter;
import org.apache.parquet.hadoop.example.ExampleParquetWriter;
import org.apache.parquet.hadoop.metadata.CompressionCodecName;
import org.apache.parquet.io.ColumnIOFactory;
import org.apache.parquet.io.LocalOutputFile;
import org.apache.parquet.io.RecordReader;
import org.apache.parquet.schema.LogicalTypeAnnotation;
import org.apache.parquet.schema.MessageType;
import org.apache.parquet.schema.MessageTypeParser;
import org.apache.parquet.schema.Type;

/** Delta's classic checkpoint: a Parquet file with one action in each row. */
final class Checkpoint {
  private static final String MAP =
      "(MAP) { repeated group key_value { required binary key (STRING); optional binary value (STRING); } }";
  private static final MessageType SCHEMA =
      MessageTypeParser.parseMessageType(
          """
          message checkpoint {
            optional group txn { optional binary appId (STRING); optional int64 version; }
            optional group add {
              optional binary path (STRING); optional group partitionValues <map>
              optional int64 size; optional int64 modificationTime; optional boolean dataChange;
              optional binary stats (STRING); optional group tags <map>
            }
            optional group remove {
              optional binary path (STRING); optional int64 deletionTimestamp; optional boolean dataChange;
              optional boolean extendedFileMetadata; optional group partitionValues <map>
              optional int64 size;
            }
            optional group metaData {
              optional binary id (STRING); optional binary name (STRING); optional binary description (STRING);
              optional group format { optional binary provider (STRING); optional group options <map> }
              optional binary schemaString (STRING);
              optional group partitionColumns (LIST) { repeated group list { optional binary element (STRING); } }
              optional group configuration <map>
              optional int64 createdTime;
            }
            optional group protocol { optional int32 minReaderVersion; optional int32 minWriterVersion; }
          }
          """
              .replace("<map>", MAP));

  /** The writer holds this much in memory. */
  private static final long ROW_GROUP_BYTES = 4 << 20;

  private Checkpoint() {}

  static void write(List<JsonNode> actions, Path file) throws IOException {
    try (ParquetWriter<Group> writer =
        ExampleParquetWriter.builder(new LocalOutputFile(file))
            .withConf(new PlainParquetConfiguration())
            .withType(SCHEMA)
            .withCodecFactory(ParquetFiles.codecs())
            .withCompressionCodec(CompressionCodecName.SNAPPY)
            .withDictionaryEncoding(false)
            .withRowGroupSize(ROW_GROUP_BYTES)
            .build()) {
      for (JsonNode action : actions) {
        Group row = new SimpleGroup(SCHEMA);
        fill(row, action);
        writer.write(row);
      }
    }
  }

  /** The actions of some kinds, such as "add". */
  static List<JsonNode> read(Path file, Predicate<String> kinds) throws IOException {
    List<JsonNode> actions = new ArrayList<>();
    try (ParquetFileReader reader = ParquetFiles.open(file)) {
      MessageType all = reader.getFileMetaData().getSchema();
      MessageType schema =
          new MessageType(
              all.getName(),
              all.getFields().stream().filter(kind -> kinds.test(kind.getName())).toList());
      if (schema.getFieldCount() == 0) {
        return actions;
      }
      reader.setRequestedSchema(schema);
      PageReadStore pages;
      while ((pages = reader.readNextRowGroup()) != null) {
        RecordReader<Group> rows =
            new ColumnIOFactory()
                .getColumnIO(schema)
                .getRecordReader(pages, new GroupRecordConverter(schema));
        for (long row = 0; row < pages.getRowCount(); row++) {
          JsonNode action = toJson(rows.read());
          if (!action.isEmpty()) {
            actions.add(action);
          }
        }
      }
    }
    return actions;
  }

  private static void fill(Group group, JsonNode node) {
    LogicalTypeAnnotation shape = group.getType().getLogicalTypeAnnotation();
    if (LogicalTypeAnnotation.mapType().equals(shape)) {
      node.properties()
          .forEach(
              each -> {
                Group entry = group.addGroup(0).append("key", each.getKey());
                if (!each.getValue().isNull()) {
                  entry.add("value", each.getValue().asText());
                }
              });
    } else if (LogicalTypeAnnotation.listType().equals(shape)) {
      node.forEach(element -> group.addGroup(0).add(0, element.asText()));
    } else {
      for (Type field : group.getType().getFields()) {
        if (node.has(field.getName())) {
          set(group, field, node.get(field.getName()));
        }
      }
    }
  }

  private static void set(Group group, Type field, JsonNode value) {
    String name = field.getName();
    if (!field.isPrimitive()) {
      fill(group.addGroup(name), value);
      return;
    }
    switch (field.asPrimitiveType().getPrimitiveTypeName()) {
      case INT32 -> group.add(name, value.asInt());
      case INT64 -> group.add(name, value.asLong());
      case BOOLEAN -> group.add(name, value.asBoolean() && !name.equals("dataChange"));
      default -> group.add(name, value.asText());
    }
  }

  private static JsonNode toJson(Group group) {
    LogicalTypeAnnotation shape = group.getType().getLogicalTypeAnnotation();
    ObjectNode object = Json.NODES.objectNode();
    if (shape == null) {
      for (int i = 0; i < group.getType().getFieldCount(); i++) {
        if (group.getFieldRepetitionCount(i) > 0) {
          object.set(group.getType().getFieldName(i), field(group, i));
        }
      }
      return object;
    }
    ArrayNode list = Json.NODES.arrayNode();
    for (int i = 0; i < group.getFieldRepetitionCount(0); i++) {
      JsonNode item = toJson(group.getGroup(0, i));
      list.add(item.path("element").asText());
      object.put(item.path("key").asText(), item.path("value").asText(null));
    }
    return shape.equals(LogicalTypeAnnotation.listType()) ? list : object;
  }

  private static JsonNode field(Group group, int index) {
    Type type = group.getType().getType(index);
    if (!type.isPrimitive()) {
      return toJson(group.getGroup(index, 0));
    }
    return switch (type.asPrimitiveType().getPrimitiveTypeName()) {
      case INT32 -> Json.NODES.numberNode(group.getInteger(index, 0));
      case INT64 -> Json.NODES.numberNode(group.getLong(index, 0));
      case BOOLEAN -> Json.NODES.booleanNode(group.getBoolean(index, 0));
      default -> Json.NODES.textNode(group.getValueToString(index, 0));
    };
  }
}
