package dev.medallion.pipeline.file;

import dev.medallion.pipeline.BronzeTable;
import dev.medallion.pipeline.Source;
import dev.medallion.pipeline.TableName;
import dev.medallion.pipeline.Text;
import dev.medallion.schemas.Column;
import dev.medallion.schemas.Lineage;
import dev.medallion.schemas.RowSchema;
import dev.medallion.schemas.text.ColumnNames;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;

/** Reads one bronze table. */
record BronzeReader(Locations locations, String lake, Path state, Fingerprints fingerprints) {
  private static final List<String> FILE_KEYS =
      List.of(
          "path",
          "changed_files",
          "deleted_files",
          "moved_files",
          "loaded_files",
          "notifications",
          "max_files_per_scan",
          "separator",
          "header_row",
          "records",
          "sheet",
          "quote",
          "escape",
          "comment",
          "skip_footer");

  BronzeTable read(TableName name, Setting body) {
    Section table = body.section(SectionKeys.BRONZE);
    Source source = source(body, table);
    RowSchema schema = table.optional("schema").map(BronzeReader::schema).orElse(RowSchema.of());
    BronzeTable.NewColumns newColumns = table.choice("new_columns", BronzeTable.NewColumns.ADD);
    BronzeTable.Nested nested = table.choice("nested", BronzeTable.Nested.TEXT);
    BronzeTable.NewTypes newTypes = table.choice("new_types", BronzeTable.NewTypes.RESCUE);
    return new BronzeTable(
        name,
        body.place(),
        fingerprints.bronze(schema, newColumns, nested, newTypes),
        source,
        ReadOptionsReader.read(table),
        schema,
        newColumns,
        table.choice("changed_files", BronzeTable.ChangedFiles.REPORT),
        table.read("max_files_per_scan", Setting::positive),
        table.choice("deleted_files", BronzeTable.DeletedFiles.KEEP),
        table.choice("moved_files", BronzeTable.MovedFiles.LOAD),
        table.read("loaded_files", setting -> loadedFiles(setting, (Source.Location) source)),
        false,
        nested,
        newTypes);
  }

  private BronzeTable.LoadedFiles loadedFiles(Setting setting, Source.Location source) {
    if (source.location().matches("https?://.*")) {
      throw setting.error("cannot move or delete a file on a web server. Leave it out.");
    }
    Section archive = setting.section(SectionKeys.LOADED_FILES);
    boolean deletes = archive.optional("delete").map(Setting::flag).orElse(false);
    if (deletes == archive.has("move_to")) {
      throw setting.error("needs either \"move_to\" or \"delete: true\", and not both.");
    }
    return new BronzeTable.LoadedFiles(
        archive.read("move_to", moveTo -> archiveFolder(moveTo, source)),
        archive.optional("after").map(Quantities::duration).orElse(Duration.ZERO));
  }

  private String archiveFolder(Setting moveTo, Source.Location source) {
    String folder = locations.lake(moveTo);
    Locations.requireOutside(moveTo, folder, "lake", lake);
    Locations.requireOutside(moveTo, folder, "state", state.toString());
    if (Locations.reads(source.location(), folder)) {
      throw moveTo.error(
          "is inside \"path\", so archived files would be loaded again. Choose a folder outside it, or one whose name starts with _.");
    }
    return folder;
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
    return new Source.Location(
        source.location(),
        source.base(),
        table
            .optional("notifications")
            .flatMap(setting -> NotificationsReader.read(setting, source.location()))
            .orElse(null));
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
      columns.add(new Column(name, DeclaredTypes.read(column)));
    }
    Names.requireDistinct(names, schema);
    return RowSchema.of(columns);
  }
}
