package dev.medallion.pipeline.file;

import static java.util.Objects.requireNonNull;

import dev.medallion.pipeline.LakeLayout;
import dev.medallion.pipeline.LakeSettings;
import dev.medallion.pipeline.Layer;
import dev.medallion.pipeline.PipelineException;
import dev.medallion.pipeline.TableName;
import dev.medallion.pipeline.Text;
import java.time.Duration;
import java.util.Collections;
import java.util.EnumMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Reads {@code lake}, and the keys by which any table says where and how it is kept. */
final class LakeReader {
  private static final List<Layer> USERS_LAYERS = List.of(Layer.BRONZE, Layer.SILVER, Layer.GOLD);

  private final Section top;
  private final Locations locations;
  private final Map<Layer, String> layers = new EnumMap<>(Layer.class);
  private final String lake;

  LakeReader(Section top, Locations locations) {
    this.top = top;
    this.locations = locations;
    this.lake =
        top.optional("lake")
            .map(setting -> setting.isMapping() ? readLayers(setting) : locations.lake(setting))
            .orElse(locations.base().resolve("lake").toString());
  }

  /** The one folder of the lake, or that of the meta tables if each layer has its own. */
  String lake() {
    return lake;
  }

  /** Meta tables go with bronze unless told otherwise, since quarantine holds rows as they came. */
  private String readLayers(Setting setting) {
    Section map = setting.section(SectionKeys.LAKE);
    for (Layer layer : USERS_LAYERS) {
      map.optional(layer.toString()).ifPresent(url -> layers.put(layer, locations.lake(url)));
    }
    String meta = map.read("meta", locations::lake);
    if (meta == null && !layers.containsKey(Layer.BRONZE)) {
      throw missing(setting, Layer.BRONZE);
    }
    String folder = meta != null ? meta : layers.get(Layer.BRONZE) + "/_meta";
    layers.put(Layer.META, folder);
    return folder;
  }

  private static PipelineException missing(Setting lake, Layer layer) {
    return lake.error(
        "gives each layer a folder, but has none for %s. Add one, as in %s: s3://my-%s/tables."
            .formatted(layer, layer, layer));
  }

  LakeLayout layout(DeclaredTables declared) {
    Duration history = top.read("keep_history", Quantities::positiveDuration);
    Map<TableName, LakeLayout.Entry> tables = new LinkedHashMap<>();
    for (Layer layer : USERS_LAYERS) {
      declared
          .tables(layer)
          .keySet()
          .forEach(table -> tables.put(table, entry(declared.body(table), history)));
    }
    declared
        .changeFeeds()
        .forEach(
            (feed, table) -> {
              Duration kept = requireNonNull(tables.get(table)).settings().keepHistory();
              tables.put(
                  feed, new LakeLayout.Entry(LakeSettings.keeping(kept), List.of(), List.of()));
            });
    tables.forEach(
        (table, entry) -> {
          if (entry.settings().location() == null
              && !layers.isEmpty()
              && !layers.containsKey(table.layer())) {
            throw missing(top.required("lake"), table.layer());
          }
        });
    return new LakeLayout(
        Collections.unmodifiableMap(layers), history, Collections.unmodifiableMap(tables));
  }

  private LakeLayout.Entry entry(Section table, @Nullable Duration history) {
    // An empty list is how an environment says "not partitioned".
    List<Text> partitionBy =
        table.items("partition_by").isEmpty() ? List.of() : table.required("partition_by").names();
    table.optional("descriptions").ifPresent(Names::requireDistinctKeys);
    List<Setting> described = table.entries("descriptions");
    Map<String, String> descriptions = new LinkedHashMap<>();
    described.forEach(column -> descriptions.put(column.key(), column.string()));
    String description = table.stringIfAny("description");
    LakeSettings settings =
        new LakeSettings(
            partitionBy.stream().map(Text::value).toList(),
            table.optional("change_data_feed").map(Setting::flag).orElse(false),
            table.has("keep_history")
                ? Quantities.positiveDuration(table.required("keep_history"))
                : history,
            table.read("location", locations::lake),
            description == null ? null : description.strip(),
            Collections.unmodifiableMap(descriptions));
    return new LakeLayout.Entry(
        settings,
        partitionBy,
        described.stream().map(column -> new Text(column.key(), column.place())).toList());
  }
}
