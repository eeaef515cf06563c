package dev.medallion.watcher.origin;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.medallion.pipeline.Layer;
import dev.medallion.pipeline.Pipeline;
import dev.medallion.pipeline.TableName;
import dev.medallion.pipeline.file.PipelineFile;
import dev.medallion.runtime.storage.Store;
import dev.medallion.runtime.storage.Stores;
import dev.medallion.runtime.storage.internal.TempFolder;
import dev.medallion.watcher.origin.internal.ByteRange;
import java.io.IOException;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Any store will do as a bucket, so this uses the one that needs no server. */
class BucketOriginTest {
  private static final TableName TABLE = new TableName(Layer.BRONZE, "t");

  @TempDir Path root;
  @TempDir Path state;
  private final List<String> warnings = new ArrayList<>();
  private Store store;

  @BeforeEach
  void fill() throws IOException {
    Pipeline pipeline =
        PipelineFile.parse(
            "{name: p, lake: lake, bronze: {t: {path: in}}}", root.resolve("p.yaml"));
    store = Stores.open(root.toString(), pipeline.storage());
    for (String key :
        List.of(
            "in/a.csv", "in/x/b.csv", "in/_SUCCESS", "in2/c.csv", "in[2]/d.csv", "lake/e.csv")) {
      store.putIfAbsent(key, key.getBytes(UTF_8));
    }
  }

  @Test
  void locationIsAPrefixAnObjectOrElseAGlob() throws IOException {
    assertThat(paths("in")).containsExactly("a.csv", "x/b.csv");
    assertThat(paths("in/x/b.csv")).containsExactly("b.csv");
    assertThat(paths("in[2]")).containsExactly("d.csv");
    assertThat(paths("in/*/*.csv")).containsExactly("x/b.csv");
    assertThat(paths("*/?.csv")).containsExactly("in/a.csv", "in2/c.csv", "in[2]/d.csv");
    assertThat(warnings).isEmpty();
  }

  @Test
  void copyOfSomePartsHasThemInTheirPlaces() throws IOException {
    try (BucketOrigin bucket = bucket("in")) {
      SeenFile file = Heard.listing(bucket).delivered.get("a.csv");
      Path copy = bucket.fetchParts(file, List.of(new ByteRange(0, 2), new ByteRange(5, 8)));

      assertThat(copy).hasBinaryContent("in\0\0\0csv".getBytes(UTF_8));
      assertThat(bucket.identity(file)).as("an object that is uploaded whole").isEmpty();
      bucket.release(file);
      assertThat(copy).doesNotExist();
    }
  }

  @Test
  void emptyPrefixIsOneWarning() throws IOException {
    assertThat(paths("nothing")).isEmpty();
    assertThat(warnings).singleElement().asString().contains("nothing does not exist yet");
  }

  @Test
  void objectsAreReadAheadAndEachCopyIsRemovedAfterItsTurn() throws IOException {
    for (int i = 0; i < 30; i++) {
      store.putIfAbsent("many/" + i, Integer.toString(i).getBytes(UTF_8));
    }
    try (BucketOrigin bucket = bucket("many")) {
      List<SeenFile> files = List.copyOf(Heard.listing(bucket).delivered.values());
      store.delete("many/" + files.get(0).path());
      bucket.expect(files);

      assertThatThrownBy(() -> bucket.fetch(files.get(0))).isInstanceOf(NoSuchFileException.class);
      for (SeenFile file : files.subList(1, files.size())) {
        assertThat(bucket.fetch(file)).hasContent(file.path());
        bucket.release(file);
      }
      assertThat(state.resolve("downloads/t")).isEmptyDirectory();
    }
  }

  @Test
  void logsDecideAboutTheirPrefixesFromAboveAndWithin() throws IOException {
    for (String key :
        List.of("in/t/_delta_log/0.json", "in/t/day=1/old.parquet", "in/s/a.csv", "in/s/b.csv")) {
      store.putIfAbsent(key, new byte[1]);
    }
    store.putIfAbsent(
        "in/s/_spark_metadata/0", "v1\n{\"path\":\"s3a://b/s/a.csv\"}".getBytes(UTF_8));
    assertThat(paths("in")).containsExactly("a.csv", "s/a.csv", "x/b.csv");
    for (String wanted :
        List.of("in/t", "in/t/day=1", "in/t/*/*.parquet", "in/t/day=1/old.parquet", "in/*")) {
      try (BucketOrigin bucket = bucket(wanted)) {
        Heard.listing(bucket);
        Heard again = Heard.listing(bucket);
        assertThat(again.delivered.keySet()).as(wanted).noneMatch(path -> path.contains("old"));
        assertThat(again.tables)
            .as(wanted)
            .singleElement()
            .satisfies(table -> assertThat(table.key()).isEqualTo("in/t/"))
            .satisfies(table -> assertThat(table.sourcePath("day=1/old.parquet")).isPresent());
      }
    }
  }

  /** Lists twice, since the first listing decides what the location means. */
  private Set<String> paths(String wanted) throws IOException {
    try (BucketOrigin bucket = bucket(wanted)) {
      Map<String, SeenFile> first = Heard.listing(bucket).delivered;
      assertThat(Heard.listing(bucket).delivered).isEqualTo(first);
      return first.keySet();
    }
  }

  private BucketOrigin bucket(String wanted) {
    Warnings told = new Warnings(TABLE, warnings::add);
    return new BucketOrigin(
        new BucketListing(
            store,
            new BucketPlace("b", wanted, List.of("lake")),
            new FolderLogs(false, told),
            told),
        null,
        TempFolder.unshared(state.resolve("downloads/t")),
        told);
  }
}
