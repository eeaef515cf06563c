package dev.medallion.watcher.origin;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.medallion.pipeline.BronzeTable.MovedFiles;
import dev.medallion.pipeline.Layer;
import dev.medallion.pipeline.TableName;
import dev.medallion.runtime.storage.Store;
import dev.medallion.runtime.storage.Stores;
import dev.medallion.runtime.storage.internal.events.ObjectEvent;
import java.io.IOException;
import java.lang.reflect.Proxy;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class BucketLookupTest {
  private final List<String> requests = new CopyOnWriteArrayList<>();
  private final Heard heard = new Heard();
  private Store files;
  private BucketListing listing;
  private MovedFiles movedFiles = MovedFiles.LOAD;

  @BeforeEach
  void fill(@TempDir Path root) throws IOException {
    files = Stores.local(root);
    put("in/first.csv");
  }

  @ParameterizedTest
  @ValueSource(strings = {"", "in", "in/*.csv", "*/x/*", "in/**/*.{csv,json}", "in/first.csv"})
  void eventsForEveryKeyFindJustWhatAListingFinds(String wanted) throws IOException {
    list(wanted);
    String[] keys =
        ("in/first.csv in/a.json in/x/b.csv in/_SUCCESS in/.c.csv in/d.csv.tmp in/_x/e.csv"
                + " in/_day=1/f.csv in2/g.csv lake/x/h.csv")
            .split(" ", -1);
    put(keys);

    assertThat(look(keys)).isTrue();

    assertThat(requests).allMatch(request -> request.startsWith("stat "));
    Heard listed = new Heard();
    listing.list(listed);
    assertThat(heard.delivered).isNotEmpty().isEqualTo(listed.delivered);
  }

  @Test
  void storeAndNotTheEventSaysWhetherAFileIsThere() throws IOException {
    list("in");

    assertThat(look("in/first.csv", "in/deleted.csv")).isTrue();

    assertThat(heard.delivered).containsOnlyKeys("first.csv");
    assertThat(heard.gone).containsExactly("deleted.csv");
  }

  @Test
  void nothingOutsideTheSourceIsAskedFor() throws IOException {
    list("in");

    assertThat(look("in/../lake/a.csv", "in2/a.csv", "https://elsewhere/in/a.csv")).isTrue();
    assertThat(look(new ObjectEvent("other", "in/first.csv", false))).isTrue();

    assertThat(requests).isEmpty();
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "in//first.csv",
        "in/x\\first.csv",
        "in/first.csv.",
        "in/t/_delta_log/1.json",
        "in/_spark_metadata/3",
        "_delta_log/1.json"
      })
  void logsAndKeysThatAServerMayRespellAreLeftToAListing(String key) throws IOException {
    list("in");

    assertThat(look("in/first.csv", key)).isFalse();
    assertThat(heard.delivered).isEmpty();
  }

  @ParameterizedTest
  @ValueSource(strings = {"_delta_log/00000000000000000000.json", "_spark_metadata/0"})
  void fileBelowALogWhoseEventIsLateIsNotTakenForAPlainOne(String log) throws IOException {
    list("in");
    put("in/t/day=1/part-0.parquet", "in/t/" + log);

    assertThat(look("in/t/day=1/part-0.parquet")).isFalse();
    assertThat(heard.delivered).isEmpty();
  }

  @Test
  void filesThatAKnownLogLeavesOutStayOut() throws IOException {
    put("in/t/_delta_log/0.json", "in/t/a.parquet", "in/s/b.csv");
    files.putIfAbsent("in/s/_spark_metadata/0", "v1\n".getBytes(UTF_8));
    list("in");

    assertThat(look("in/s/b.csv")).isTrue();
    assertThat(look("in/t/a.parquet")).as("left to the table's log").isFalse();
    assertThat(heard.delivered).isEmpty();
    assertThat(heard.gone).isEmpty();
  }

  @Test
  void renamedFolderNeedsAListingUnlessTheSourceSkipsIt() throws IOException {
    put("in/x/a.csv");
    list("in/x");

    assertThat(Stream.of("in", "in/x", "in/x/day=1", "in/x/_temporary/0", "in/y"))
        .filteredOn(key -> !look(new ObjectEvent("b", key, true)))
        .containsExactly("in", "in/x", "in/x/day=1");
  }

  @Test
  void sourceThatWasEmptyOrFollowsMovesNeedsAListing() throws IOException {
    list("new");
    assertThat(look("new/a.csv")).isFalse();

    movedFiles = MovedFiles.FOLLOW;
    list("in");
    assertThat(look("in/first.csv")).isFalse();
    assertThat(look("in/_SUCCESS")).isTrue();
  }

  private void put(String... keys) throws IOException {
    for (String key : keys) {
      files.putIfAbsent(key, new byte[1]);
    }
  }

  private void list(String wanted) throws IOException {
    Store noting =
        (Store)
            Proxy.newProxyInstance(
                Store.class.getClassLoader(),
                new Class<?>[] {Store.class},
                (proxy, method, arguments) -> {
                  requests.add(method.getName() + " " + arguments[0]);
                  return method.invoke(files, arguments);
                });
    Warnings warnings = new Warnings(new TableName(Layer.BRONZE, "t"), message -> {});
    listing =
        new BucketListing(
            noting,
            new BucketPlace("b", wanted, List.of("lake")),
            new FolderLogs(false, warnings),
            warnings);
    listing.list(new Heard());
    requests.clear();
  }

  private boolean look(String... keys) {
    return look(
        Stream.of(keys).map(key -> new ObjectEvent("b", key, false)).toArray(ObjectEvent[]::new));
  }

  private boolean look(ObjectEvent... events) {
    return new BucketLookup(listing, movedFiles)
        .look(Stream.of(events).filter(listing.place()::mayConcern).toList(), heard);
  }
}
