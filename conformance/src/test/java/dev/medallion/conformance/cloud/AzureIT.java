package dev.medallion.conformance.cloud;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.azure.core.util.BinaryData;
import com.azure.storage.blob.BlobClient;
import com.azure.storage.blob.sas.BlobContainerSasPermission;
import com.azure.storage.blob.sas.BlobServiceSasSignatureValues;
import com.azure.storage.common.sas.AccountSasPermission;
import com.azure.storage.common.sas.AccountSasResourceType;
import com.azure.storage.common.sas.AccountSasService;
import com.azure.storage.common.sas.AccountSasSignatureValues;
import dev.medallion.conformance.Product;
import dev.medallion.pipeline.QueueSettings;
import dev.medallion.pipeline.StorageSettings;
import dev.medallion.runtime.storage.Store;
import dev.medallion.runtime.storage.Stores;
import dev.medallion.runtime.storage.internal.events.EventQueue;
import dev.medallion.runtime.storage.internal.events.ObjectEvent;
import java.io.IOException;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.OffsetDateTime;
import java.time.ZoneOffset;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledIfSystemProperty;
import org.junit.jupiter.api.io.TempDir;

/** Against Azurite. */
class AzureIT extends ObjectStoreContract {
  AzureIT() {
    super(LocalCloud.Kind.AZURE);
  }

  @Test
  @EnabledIfSystemProperty(named = "medallion.full", matches = "true")
  void eventsStandInForListingsWhileTheQueueWorks(@TempDir Path folder) throws Exception {
    try (LocalQueue queue = new LocalQueue.Azure(folder, null)) {
      followNotifications(queue, folder);

      // That run was killed. The next finds a file without its event, and leaves the queue alone.
      cloud.store("told").putIfAbsent("a/8.csv", "n\n8\n".getBytes(UTF_8));
      queue.announce("told/a/1.csv");
      Product product = Product.warm(folder, cloud.variables(LocalCloud.KEY));
      product.succeed("run", "--once");
      assertThat(product.rows("select n from bronze.a order by n")).containsExactly("4", "8");
      assertThat(queue.size()).isOne();
    }
  }

  @Test
  void queueTakesTheAccountsKeyOrAToken(@TempDir Path folder) throws IOException {
    String token =
        cloud
            .container()
            .getServiceClient()
            .generateAccountSas(
                new AccountSasSignatureValues(
                    OffsetDateTime.now(ZoneOffset.UTC).plusHours(1),
                    AccountSasPermission.parse("p"),
                    AccountSasService.parse("q"),
                    AccountSasResourceType.parse("co")));
    try (LocalQueue queue = new LocalQueue.Azure(folder, null)) {
      queue.create();
      for (EventQueue events :
          List.of(
              open(queue.url(), LocalCloud.KEY),
              open(queue.url() + "?" + token, LocalCloud.WRONG_KEY))) {
        queue.announce("in/a.csv");
        List<EventQueue.Message> messages = events.receive(Duration.ZERO);
        assertThat(messages)
            .flatMap(EventQueue.Message::events)
            .containsExactly(new ObjectEvent("data", "in/a.csv", false));
        events.delete(messages);
        events.delete(messages);
        assertThat(queue.size()).isZero();
      }
      EventQueue refused = open(queue.url() + "?" + token.replace("sig=", "sig=x"), LocalCloud.KEY);
      assertThatThrownBy(() -> refused.receive(Duration.ZERO))
          .hasMessageContaining("answered 403")
          .hasMessageContaining("Check the SAS token in \"notifications\"")
          .hasMessageNotContaining("sig=");
    }
  }

  private EventQueue open(String url, String key) {
    return EventQueue.open(
        cloud.url("in"),
        new QueueSettings(URI.create(url), Duration.ofHours(1)),
        cloud.settings(cloud.endpoint(), key));
  }

  @Test
  void blobsThatStandForFoldersArePassedOver() throws IOException {
    BlobClient marker = cloud.container().getBlobClient("marked/day=1");
    marker.upload(BinaryData.fromString(""));
    marker.setMetadata(Map.of("hdi_isfolder", "true"));
    Store store = cloud.store("marked");
    store.putIfAbsent("day=1/a.csv", new byte[1]);

    assertThat(keys(store, "")).containsExactly("day=1/a.csv");
    assertThat(store.stat("day=1")).isEmpty();
  }

  @Test
  void deltaTableInTheStoreIsFollowedAsASource(@TempDir Path writing, @TempDir Path reading)
      throws Exception {
    Files.writeString(
        writing.resolve("pipeline.yaml"),
        "{name: up, lake: '%s', bronze: {t: {path: in, changed_files: replace}}}"
            .formatted(cloud.url("up")));
    Files.writeString(
        reading.resolve("pipeline.yaml"),
        "{name: down, bronze: {t: {path: '%s'}}}".formatted(cloud.url("up/bronze/t")));
    Product writer = Product.warm(writing, cloud.variables(LocalCloud.KEY));
    Product reader = Product.warm(reading, cloud.variables(LocalCloud.KEY));
    for (String rows : List.of("id\n1\n2\n", "id\n1\n3\n")) {
      writer.land("in/a.csv", rows);
      writer.succeed("run", "--once");
    }
    reader.succeed("run", "--once");

    assertThat(reader.rows("select id from bronze.t order by id")).containsExactly("1", "3");
  }

  @Test
  void readOnlyTokenReadsAndIsNamedWhenItCannotWrite() throws IOException {
    cloud.store("shared").putIfAbsent("a.csv", "a,b".getBytes(UTF_8));
    String token =
        cloud
            .container()
            .generateSas(
                new BlobServiceSasSignatureValues(
                    OffsetDateTime.now(ZoneOffset.UTC).plusHours(1),
                    BlobContainerSasPermission.parse("rl")));
    Store store =
        Stores.open(
            "wasbs://data@tester.blob.core.windows.net/shared",
            new StorageSettings(
                StorageSettings.DEFAULT.s3(),
                new StorageSettings.Azure(cloud.endpoint(), null, "?" + token, null)));

    assertThat(store.open("a.csv")).hasContent("a,b");
    assertThatThrownBy(() -> store.putIfAbsent("b.csv", new byte[1]))
        .hasMessageContaining("Check storage.azure.sas_token")
        .hasMessageNotContaining("sig=");
  }
}
