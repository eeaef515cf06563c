package dev.medallion.pipeline.file;

import dev.medallion.pipeline.BronzeTable;
import dev.medallion.pipeline.Source;
import dev.medallion.pipeline.TableName;
import dev.medallion.pipeline.Text;
import dev.medallion.schemas.Column;
import dev.medallion.schemas.ColumnType;
import dev.medallion.schemas.Lineage;
import dev.medallion.schemas.RowSchema;
import dev.medallion.schemas.text.ColumnNames;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;

/** Reads one bronze table. */
record BronzeReader(Locations locations, String lake, Path state, Fingerprints fingerprints) {
  private static final List<String> TYPES =
      List.of(
          "boolean",
          "int",
          "long",
          "double",
          "decimal(p,s)",
          "string",
          "date",
          "timestamp",
          "binary");
  private static final List<String> FILE_KEYS =
      List.of("path", "changed_files", "max_files_per_scan", "separator", "header_row");

  BronzeTable read(TableName name, Setting body) {
    Section table = body.section(SectionKeys.BRONZE);
    Source source = source(body, table);
    RowSchema schema = table.optional("schema").map(BronzeReader::schema).orElse(RowSchema.of());
    BronzeTable.NewColumns newColumns =
        table
            .optional("new_columns")
            .map(choice -> choice.choice(BronzeTable.NewColumns.class))
            .orElse(BronzeTable.NewColumns.ADD);
    return new BronzeTable(
        name,
        body.place(),
        fingerprints.bronze(schema, newColumns),
        source,
        ReadOptionsReader.read(table),
        schema,
        newColumns,
        table
            .optional("changed_files")
            .map(choice -> choice.choice(BronzeTable.ChangedFiles.class))
            .orElse(BronzeTable.ChangedFiles.REPORT),
        table.read("max_files_per_scan", Setting::positive));
  }

  private Source source(Setting body, Section table) {
    if (table.has("topic")) {
      FILE_KEYS.forEach(key -> table.refuseBoth(key, "topic", key + " is for files."));
      Setting topic = table.required("topic");
      if (!topic.string().matches("(?!\\.\\.?$)[\\w.-]{1,249}")) {
        throw topic.error("must be a Kafka topic's name: up to 249 ASCII letters, digits and ._-");
      }
      return new Source.Topic(topic.string());
    }
    Setting path =
        table
            .optional("path")
            .orElseThrow(() -> body.error("needs the key \"path\" or \"topic\"."));
    Source.Location source = locations.source(path);
    Locations.requireApart(path, source.location(), "lake", lake);
    Locations.requireApart(path, source.location(), "state", state.toString());
    return source;
  }

  private static RowSchema schema(Setting schema) {
    List<Text> names = new ArrayList<>();
    List<Column> columns = new ArrayList<>();
    for (Setting column : schema.entries()) {
      String name = ColumnNames.clean(column.key());
      if (name.isEmpty()) {
        throw schema.errorAt(
            column.place(), "has a blank name. A column with no header is called _c0, _c1, …");
      }
      if (Lineage.includes(name) || name.equalsIgnoreCase(Lineage.RESCUED_DATA.name())) {
        throw column.error("is a column that Medallion adds to every row. Leave it out.");
      }
      names.add(new Text(name, column.place()));
      columns.add(new Column(name, type(column)));
    }
    Names.requireDistinct(names, schema);
    return RowSchema.of(columns);
  }

  private static ColumnType type(Setting setting) {
    String word =
        setting
            .word()
            .replaceFirst("^numeric", "decimal")
            .replaceFirst("^(var)?char\\s*\\(\\d+\\)$", "string");
    String name =
        switch (word) {
          case "bool" -> "boolean";
          case "integer", "smallint", "tinyint", "short", "byte" -> "int";
          case "bigint" -> "long";
          case "float", "real", "double precision" -> "double";
          case "decimal" -> "decimal(10,0)";
          case "text", "varchar", "str" -> "string";
          case "datetime" -> "timestamp";
          case "bytes" -> "binary";
          default -> word;
        };
    try {
      return ColumnType.parse(name)
          .filter(type -> !type.equals(ColumnType.VOID))
          .orElseThrow(() -> setting.notOneOf(TYPES));
    } catch (IllegalArgumentException e) {
      throw setting.error("is not a valid type: " + e.getMessage() + ".");
    }
  }
}
