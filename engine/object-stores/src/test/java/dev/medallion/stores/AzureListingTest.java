package dev.medallion.stores;

import static org.assertj.core.api.Assertions.assertThat;

import com.sun.net.httpserver.HttpServer;
import dev.medallion.pipeline.StorageSettings;
import dev.medallion.runtime.http.WebServer;
import dev.medallion.runtime.storage.Store;
import dev.medallion.runtime.storage.Stores;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CopyOnWriteArrayList;
import org.junit.jupiter.api.Test;

/** Azurite has no Data Lake files, so a server answers as Azure's List Blobs does. */
class AzureListingTest {
  private static final String MD5 = "1B2M2Y8AsgTpgAmY7PhCfg==";

  @Test
  void onlyABlockBlobWithAHashIsKnownToBeWhole() throws IOException {
    String listing =
        "<?xml version=\"1.0\" encoding=\"utf-8\"?><EnumerationResults><Blobs>"
            + blob("appended", "AppendBlob", MD5)
            + blob("flushed", "BlockBlob", "")
            + blob("uploaded", "BlockBlob", MD5)
            + "</Blobs><NextMarker/></EnumerationResults>";
    Map<String, Boolean> grows = new HashMap<>();
    try (WebServer server =
        new WebServer(
            "The store",
            new InetSocketAddress(InetAddress.getLoopbackAddress(), 0),
            request -> new WebServer.Answer(200, "application/xml", listing))) {
      store(server.url()).list("", entry -> grows.put(entry.key(), entry.growsInPlace()));
    }

    assertThat(grows).isEqualTo(Map.of("appended", true, "flushed", true, "uploaded", false));
  }

  @Test
  void partOfABlobIsAskedForByItsRange() throws IOException {
    List<String> ranges = new CopyOnWriteArrayList<>();
    HttpServer server =
        HttpServer.create(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0), 0);
    server.createContext(
        "/",
        exchange -> {
          ranges.add(exchange.getRequestHeaders().getFirst("x-ms-range"));
          exchange.getResponseHeaders().add("ETag", "0x1");
          exchange.getResponseHeaders().add("Content-Range", "bytes 4-6/20");
          exchange.sendResponseHeaders(206, 3);
          exchange.getResponseBody().write(new byte[] {4, 5, 6});
          exchange.close();
        });
    server.start();
    try {
      assertThat(store("http://127.0.0.1:" + server.getAddress().getPort()).read("appended", 4, 3))
          .containsExactly(4, 5, 6);
    } finally {
      server.stop(0);
    }
    assertThat(ranges).containsExactly("bytes=4-6");
  }

  private static Store store(String url) {
    StorageSettings.Azure azure =
        new StorageSettings.Azure(url + "/tester", "aHVzaC1odXNo", null, null);
    return Stores.open(
        "abfss://data@tester.dfs.core.windows.net/in",
        new StorageSettings(StorageSettings.DEFAULT.s3(), azure));
  }

  private static String blob(String name, String type, String md5) {
    return """
        <Blob><Name>in/%s</Name><Properties>
          <Last-Modified>Tue, 02 Jan 2024 03:04:05 GMT</Last-Modified><Etag>0x1</Etag>
          <Content-Length>20</Content-Length><Content-MD5>%s</Content-MD5><BlobType>%s</BlobType>
        </Properties></Blob>"""
        .formatted(name, md5, type);
  }
}
