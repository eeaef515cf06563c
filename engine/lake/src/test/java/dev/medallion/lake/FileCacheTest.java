package dev.medallion.lake;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.medallion.pipeline.StorageSettings;
import dev.medallion.runtime.storage.Store;
import dev.medallion.runtime.storage.Stores;
import java.io.IOException;
import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Proxy;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Clock;
import java.time.Instant;
import java.time.ZoneOffset;
import java.util.List;
import java.util.Optional;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class FileCacheTest {
  @TempDir Path folder;

  /** A folder that does not let on that its files are local. */
  private Store remote() {
    Store real = Stores.open(folder.resolve("bucket").toString(), StorageSettings.DEFAULT);
    return (Store)
        Proxy.newProxyInstance(
            getClass().getClassLoader(),
            new Class<?>[] {Store.class},
            (self, method, arguments) -> {
              try {
                return method.getName().equals("local")
                    ? Optional.empty()
                    : method.invoke(real, arguments);
              } catch (InvocationTargetException e) {
                throw e.getCause();
              }
            });
  }

  private FileCache cacheAt(long hour) {
    return new FileCache(
        folder.resolve("cache"),
        10,
        Clock.fixed(Instant.ofEpochSecond(hour * 3600), ZoneOffset.UTC));
  }

  @Test
  void uploadedFileIsReadBackWithoutADownload() throws IOException {
    Store store = remote();
    cacheAt(1).upload(store, "a", Files.writeString(folder.resolve("new"), "rows"));
    assertThat(folder.resolve("bucket/a")).hasContent("rows");
    store.delete("a");

    assertThat(cacheAt(1).copyOf(store, "a")).hasContent("rows");
  }

  @Test
  void copiesPastTheBoundGoUnlessAQueryMayBeReadingThem() throws IOException {
    Store store = remote();
    for (String key : List.of("a", "b", "c")) {
      store.putIfAbsent(key, key.repeat(8).getBytes(UTF_8));
    }
    Path stale = cacheAt(1).copyOf(store, "a");
    Path inUse = cacheAt(3).copyOf(store, "b");
    Path newest = cacheAt(3).copyOf(store, "c");

    assertThat(stale).doesNotExist();
    assertThat(inUse).hasContent("bbbbbbbb");
    assertThat(newest).hasContent("cccccccc");
  }
}
