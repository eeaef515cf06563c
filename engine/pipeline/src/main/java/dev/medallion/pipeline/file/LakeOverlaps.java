package dev.medallion.pipeline.file;

import static java.util.Objects.requireNonNull;

import dev.medallion.pipeline.BronzeTable;
import dev.medallion.pipeline.Layer;
import dev.medallion.pipeline.Pipeline;
import dev.medallion.pipeline.Source;
import dev.medallion.pipeline.TableDefinition;
import dev.medallion.pipeline.TableName;
import dev.medallion.pipeline.internal.lake.FolderNames;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * Refuses a {@code location}, or a layer's folder, that overlaps another table, a source or the
 * state. A table's upkeep deletes the files in its folder that it does not know.
 */
record LakeOverlaps(Pipeline pipeline, Section top, DeclaredTables declared) {
  /**
   * A folder that one owner needs for itself.
   *
   * @param setting the key that chose it, or null for a usual place
   */
  private record Claim(String owner, String folder, @Nullable Setting setting) {
    boolean isLocation() {
      return setting != null && setting.key().equals("location");
    }
  }

  void check() {
    List<Claim> layers = layers();
    List<Claim> tables = pipeline.tables().stream().map(this::claimOf).toList();
    List<Claim> chosen = new ArrayList<>(layers);
    tables.stream().filter(Claim::isLocation).forEach(chosen::add);
    if (chosen.isEmpty()) {
      return;
    }
    requireDistinct(layers);
    chosen.forEach(this::requireApartFromSources);
    List<Claim> all = new ArrayList<>(tables);
    all.addAll(medallionsOwn());
    requireApart(all);
  }

  private List<Claim> layers() {
    return pipeline.lakeLayout().layers().entrySet().stream()
        .flatMap(
            layer ->
                keyOf(layer.getKey())
                    .map(key -> new Claim(layer.getKey().toString(), layer.getValue(), key))
                    .stream())
        .toList();
  }

  private Optional<Setting> keyOf(Layer layer) {
    return top.optional("lake")
        .filter(Setting::isMapping)
        .flatMap(lake -> lake.section(SectionKeys.LAKE).optional(layer.toString()));
  }

  private Claim claimOf(TableDefinition table) {
    TableName name = table.name();
    Setting setting =
        pipeline.lakeSettings(name).location() == null
            ? keyOf(name.layer()).orElse(null)
            : declared.body(name).required("location");
    return new Claim(name.toString(), pipeline.location(name), setting);
  }

  private List<Claim> medallionsOwn() {
    List<Claim> own = new ArrayList<>();
    own.add(new Claim("the state", pipeline.state().toString(), null));
    own.add(
        new Claim("the meta tables", pipeline.folder(Layer.META), keyOf(Layer.META).orElse(null)));
    if (pipeline.lakeLayout().layers().isEmpty()) {
      own.add(new Claim("the tests", pipeline.folder(Layer.TESTS), null));
      own.add(new Claim("the status files", pipeline.lake() + "/_status", null));
    }
    return own;
  }

  private static void requireDistinct(List<Claim> layers) {
    Map<String, Claim> seen = new HashMap<>();
    for (Claim layer : layers) {
      Claim first = seen.putIfAbsent(FolderNames.canonical(layer.folder()), layer);
      if (first != null) {
        throw requireNonNull(layer.setting())
            .error(
                "is also the folder of %s. Give each layer its own, such as %s/%s."
                    .formatted(first.owner(), layer.folder(), layer.owner()));
      }
    }
  }

  private void requireApartFromSources(Claim claim) {
    Setting setting = requireNonNull(claim.setting());
    for (BronzeTable table : pipeline.tables(BronzeTable.class)) {
      if (table.source() instanceof Source.Location source) {
        if (Locations.reads(source.location(), claim.folder())) {
          throw setting.error(
              "is inside the source of %s (%s), so the pipeline would load its own files. Choose a folder outside it."
                  .formatted(table.name(), source.location()));
        }
        requireOutside(claim, source.location(), "the source of " + table.name());
      }
      if (table.loadedFiles() != null && table.loadedFiles().moveTo() != null) {
        requireOutside(claim, table.loadedFiles().moveTo(), "the archive of " + table.name());
      }
    }
  }

  private static void requireOutside(Claim claim, String files, String what) {
    if (FolderNames.holds(claim.folder(), files)) {
      throw requireNonNull(claim.setting())
          .error(
              "holds %s (%s), but the pipeline writes and reset clears that folder. Choose one of its own."
                  .formatted(what, files));
    }
  }

  /** In the order of their names, all that a folder holds comes right after it. */
  private static void requireApart(List<Claim> claims) {
    claims.sort(Comparator.comparing(claim -> FolderNames.canonical(claim.folder())));
    for (int i = 0; i < claims.size(); i++) {
      Claim outer = claims.get(i);
      for (Claim inner : claims.subList(i + 1, claims.size())) {
        if (!FolderNames.holds(outer.folder(), inner.folder())) {
          break;
        }
        refuse(outer, inner);
      }
    }
  }

  /**
   * Blames a {@code location} before a layer. Two usual places may overlap, as they always could.
   */
  private static void refuse(Claim outer, Claim inner) {
    boolean blamesInner = inner.isLocation() || (!outer.isLocation() && inner.setting() != null);
    Claim blamed = blamesInner ? inner : outer;
    Claim other = blamesInner ? outer : inner;
    if (blamed.setting() != null) {
      String where =
          FolderNames.holds(inner.folder(), outer.folder())
              ? "in"
              : blamesInner ? "inside" : "around";
      throw blamed
          .setting()
          .error(
              "puts %s %s the folder of %s (%s). Choose a folder of its own."
                  .formatted(blamed.owner(), where, other.owner(), other.folder()));
    }
  }
}
