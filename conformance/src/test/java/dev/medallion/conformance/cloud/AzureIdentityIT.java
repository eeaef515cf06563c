package dev.medallion.conformance.cloud;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import com.azure.core.util.BinaryData;
import com.azure.storage.blob.BlobContainerClient;
import com.azure.storage.blob.models.BlobItem;
import com.sun.net.httpserver.HttpExchange;
import com.sun.net.httpserver.HttpsConfigurator;
import com.sun.net.httpserver.HttpsServer;
import dev.medallion.conformance.Outcome;
import dev.medallion.conformance.Product;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.Base64;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.regex.Pattern;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledIfSystemProperty;
import org.junit.jupiter.api.io.TempDir;

/**
 * Source, queue and lake in Azurite, which checks the tokens of this test's own token server. Every
 * process gets the variables of both identities, so the SDK has no default address to fall back on.
 */
class AzureIdentityIT {
  private static final Duration PATIENCE = Duration.ofMinutes(2);
  private static final String PROOF = "proof-of-this-test";
  private static final String JWT_HEADER = base64("{\"alg\":\"none\"}");
  private static final Pattern ROWS_OF_A_FILE = Pattern.compile("numRecords\\W+(\\d+)");

  @TempDir Path folder;
  private final List<String> requests = new CopyOnWriteArrayList<>();
  private volatile boolean refusing;
  private LocalTls tls;
  private HttpsServer tokens;

  @BeforeEach
  void start() throws Exception {
    tls = LocalTls.create(folder);
    tokens = HttpsServer.create(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0), 0);
    tokens.setHttpsConfigurator(new HttpsConfigurator(tls.context()));
    tokens.createContext("/", this::answer);
    tokens.start();
  }

  @AfterEach
  void stop() {
    tokens.stop(0);
  }

  @Test
  void managedIdentityServesAWholePipeline() throws Exception {
    runAs("managed");

    assertThat(requests)
        .allSatisfy(request -> assertThat(request).startsWith("/managed?"))
        .allSatisfy(request -> assertThat(request).contains("client_id=mine", PROOF));
  }

  @Test
  @EnabledIfSystemProperty(named = "medallion.full", matches = "true")
  void workloadIdentityServesAWholePipeline() throws Exception {
    runAs("workload");

    assertThat(requests)
        .allSatisfy(request -> assertThat(request).startsWith("/tenant/oauth2/v2.0/token "))
        .allSatisfy(request -> assertThat(request).contains("client_id=mine", PROOF));
  }

  private void runAs(String identity) throws Exception {
    try (LocalCloud cloud = new LocalCloud(LocalCloud.Kind.AZURE, folder, tls);
        LocalQueue queue = new LocalQueue.Azure(folder, tls)) {
      Files.writeString(
          folder.resolve("pipeline.yaml"),
          """
          name: signed
          state: state
          lake: '%s'
          storage: {azure: {endpoint: '%s', identity: %s, client_id: mine}}
          bronze: {t: {path: '%s', notifications: '%s'}}
          """
              .formatted(
                  cloud.url("lake"), cloud.endpoint(), identity, cloud.url("in"), queue.url()));
      Product product = new Product(folder, variables());
      queue.create();
      Path log = folder.resolve("run.log");
      Process run = product.start(log, "run");
      try {
        for (int n = 1; n <= 2; n++) {
          String key = "in/" + n + ".csv";
          cloud.container().getBlobClient(key).upload(BinaryData.fromString("n\n" + n + "\n"));
          queue.announce(key);
          queue.awaitEmpty();
        }
        int issued = requests.size();
        await("both rows")
            .atMost(PATIENCE)
            .pollInterval(Duration.ofMillis(500))
            .until(() -> committedRows(cloud) >= 2);
        await("a renewal").atMost(PATIENCE).until(() -> requests.size() > issued);
      } finally {
        run.destroyForcibly().waitFor();
      }
      assertThat(committedRows(cloud)).isEqualTo(2);
      assertThat(
              Files.readString(log) + Files.readString(folder.resolve("state/logs/medallion.log")))
          .doesNotContain(JWT_HEADER, PROOF, "found by listing", "header is restricted");

      refusing = true;
      Outcome refused = product.run("query", "from bronze.t");
      assertThat(refused.exit()).isEqualTo(1);
      assertThat(refused.err())
          .hasLineCount(1)
          .contains("answered 400 AADSTS700016. Check")
          .doesNotContain(PROOF);
    }
  }

  /** From the table's log, since each query with an identity would take a process of its own. */
  private static int committedRows(LocalCloud cloud) {
    BlobContainerClient container = cloud.container();
    return container.listBlobsByHierarchy("lake/bronze/t/_delta_log/").stream()
        .map(BlobItem::getName)
        .filter(name -> name.endsWith(".json"))
        .map(name -> container.getBlobClient(name).downloadContent().toString())
        .flatMap(commit -> ROWS_OF_A_FILE.matcher(commit).results())
        .mapToInt(rows -> Integer.parseInt(rows.group(1)))
        .sum();
  }

  private Map<String, String> variables() throws IOException {
    String server = LocalServer.url(tokens.getAddress().getPort(), tls);
    Map<String, String> variables = new HashMap<>();
    variables.put("IDENTITY_ENDPOINT", server + "/managed");
    variables.put("IDENTITY_HEADER", PROOF);
    variables.put("AZURE_AUTHORITY_HOST", server);
    variables.put("AZURE_TENANT_ID", "tenant");
    variables.put("AZURE_CLIENT_ID", "overridden");
    variables.put(
        "AZURE_FEDERATED_TOKEN_FILE", Files.writeString(folder.resolve("proof"), PROOF).toString());
    variables.put(
        "MEDALLION_JAVA_OPTS",
        Objects.toString(System.getenv("MEDALLION_JAVA_OPTS"), "") + " " + tls.javaOptions());
    return variables;
  }

  /** A token is said to last three seconds, but is good for longer in case the machine is slow. */
  private void answer(HttpExchange exchange) throws IOException {
    requests.add(
        String.join(
            " ",
            exchange.getRequestURI().toString(),
            exchange.getRequestHeaders().getFirst("X-IDENTITY-HEADER"),
            new String(exchange.getRequestBody().readAllBytes(), UTF_8)));
    long now = Instant.now().getEpochSecond();
    String claims =
        """
        {"aud": "https://storage.azure.com", "iss": "https://sts.windows.net/tenant/",
         "iat": %d, "nbf": %d, "exp": %d}"""
            .formatted(now, now - 1, now + 30);
    String answer =
        refusing
            ? "{\"error_description\": \"AADSTS700016: %s is unknown\"}".formatted(PROOF)
            : "{\"access_token\": \"%s.%s.\", \"expires_in\": 3, \"expires_on\": \"%d\"}"
                .formatted(JWT_HEADER, base64(claims), now + 3);
    exchange.sendResponseHeaders(refusing ? 400 : 200, 0);
    exchange.getResponseBody().write(answer.getBytes(UTF_8));
    exchange.close();
  }

  private static String base64(String json) {
    return Base64.getUrlEncoder().withoutPadding().encodeToString(json.getBytes(UTF_8));
  }
}
