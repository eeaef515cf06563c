package dev.medallion.runtime.storage;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class LocalStoreTest {
  @TempDir Path folder;
  private Store store;

  @BeforeEach
  void open() {
    store = new LocalStore(folder.resolve("lake"));
  }

  @Test
  void theFirstWriterWinsAndNoDraftIsLeft() throws IOException {
    assertThat(store.putIfAbsent("log/0.json", "first".getBytes(UTF_8))).isTrue();
    assertThat(store.putIfAbsent("log/0.json", "second".getBytes(UTF_8))).isFalse();

    assertThat(folder.resolve("lake/log/0.json")).hasContent("first");
    assertThat(keys("")).containsExactly("log/0.json");
  }

  @Test
  void movingAFileInReplacesTheOldOne() throws IOException {
    store.putIfAbsent("part", "old".getBytes(UTF_8));
    Path draft = Files.writeString(folder.resolve("draft"), "newer");

    store.moveIn("part", draft);

    assertThat(store.stat("part").orElseThrow().size()).isEqualTo(5);
    assertThat(draft).doesNotExist();
  }

  @Test
  void listingFromANameIsSortedAndStaysInItsFolder() throws IOException {
    for (String key : List.of("log/3", "log/1", "log/2", "log/deeper/4")) {
      store.putIfAbsent(key, new byte[0]);
    }

    assertThat(store.listFrom("log", "2"))
        .extracting(Store.Entry::key)
        .containsExactly("log/2", "log/3");
    assertThat(keys("log/deeper")).containsExactly("log/deeper/4");
  }

  @Test
  void whatIsMissingIsEmpty() throws IOException {
    store.delete("log/0.json");

    assertThat(store.stat("log/0.json")).isEmpty();
    assertThat(store.listFrom("log", "")).isEmpty();
    assertThat(keys("log")).isEmpty();
  }

  private List<String> keys(String below) throws IOException {
    List<String> keys = new ArrayList<>();
    store.list(below, entry -> keys.add(entry.key()));
    return keys;
  }
}
