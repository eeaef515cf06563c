package dev.medallion.pipeline;

import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * What a pipeline file says of where and how its tables are kept.
 *
 * @param layers the folder of each layer that {@code lake} maps to its own
 * @param keepHistory from the top level
 */
public record LakeLayout(
    Map<Layer, String> layers, @Nullable Duration keepHistory, Map<TableName, Entry> tables) {

  public static final LakeLayout DEFAULT = new LakeLayout(Map.of(), null, Map.of());

  /** A table's settings, and where the file names each column in them. */
  public record Entry(LakeSettings settings, List<Text> partitionBy, List<Text> described) {}

  /** Also for a table of which the file says nothing. The queries of tests keep no history. */
  public Entry of(TableName table) {
    LakeSettings usual = LakeSettings.keeping(table.layer() == Layer.TESTS ? null : keepHistory);
    return tables.getOrDefault(table, new Entry(usual, List.of(), List.of()));
  }

  String folder(String lake, Layer layer) {
    return layers.getOrDefault(layer, below(lake, layer.toString()));
  }

  /** The folder of a table in a pipeline whose {@link Pipeline#lake} is {@code lake}. */
  public String location(String lake, TableName table) {
    String own = of(table).settings().location();
    return own != null ? own : below(folder(lake, table.layer()), table.name());
  }

  List<String> roots(String lake) {
    List<String> all =
        Stream.concat(
                layers.isEmpty() ? Stream.of(lake) : layers.values().stream(),
                tables.values().stream()
                    .flatMap(table -> Stream.ofNullable(table.settings().location())))
            .distinct()
            .toList();
    return all.stream()
        .filter(folder -> all.stream().noneMatch(outer -> folder.startsWith(outer + "/")))
        .toList();
  }

  private static String below(String folder, String name) {
    return folder.endsWith("/") ? folder + name : folder + "/" + name;
  }
}
