package dev.medallion.stores;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.azure.core.credential.TokenRequestContext;
import com.azure.core.http.HttpClient;
import com.azure.core.http.HttpRequest;
import com.sun.net.httpserver.HttpServer;
import dev.medallion.pipeline.StorageSettings;
import dev.medallion.pipeline.StorageSettings.Azure.Identity;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CopyOnWriteArrayList;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The SDK reads a managed identity's variables itself, so only AzureIdentityIT runs that one. */
class AzureIdentityTest {
  private static final String AUTHORITY = "https://127.0.0.1:1";

  @TempDir Path folder;
  private final List<String> urls = new CopyOnWriteArrayList<>();
  private final List<String> forms = new CopyOnWriteArrayList<>();
  private volatile int status = 200;
  private volatile String answer;
  private HttpServer server;

  @BeforeEach
  void start() throws IOException {
    server = HttpServer.create(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0), 0);
    server.createContext(
        "/",
        exchange -> {
          forms.add(new String(exchange.getRequestBody().readAllBytes(), UTF_8));
          exchange.sendResponseHeaders(status, 0);
          exchange.getResponseBody().write(answer.getBytes(UTF_8));
          exchange.close();
        });
    server.start();
  }

  @AfterEach
  void stop() {
    server.stop(0);
  }

  @Test
  void variablesAloneAskForNoIdentity() {
    assertThat(access(null, null, Map.of("AZURE_CLIENT_ID", "c")).identity()).isEmpty();
  }

  @Test
  void identityHidesTheCredentialsInVariables() {
    AzureAccess access =
        access(Identity.MANAGED, null, Map.of("AZURE_STORAGE_KEY", "a2V5", "AZURE_CLIENT_ID", "c"));

    assertThat(access.key()).isEmpty();
    assertThat(access.identity()).contains(new AzureIdentity.Managed("c"));
    assertThat(access.credentialAdvice()).startsWith("Check storage.azure.identity");
  }

  @Test
  void whatAnIdentityLacksIsNamed() {
    assertThatThrownBy(() -> access(Identity.WORKLOAD, null, Map.of("AZURE_CLIENT_ID", "c")))
        .hasMessageStartingWith("storage.azure.identity: workload needs AZURE_TENANT_ID. Set it");
    assertThatThrownBy(() -> access(Identity.MANAGED, null, Map.of("IDENTITY_ENDPOINT", AUTHORITY)))
        .hasMessageStartingWith("IDENTITY_ENDPOINT is set, but IDENTITY_HEADER is not.");
    assertThatThrownBy(() -> access(Identity.MANAGED, "http://127.0.0.1:1/shop", Map.of()))
        .hasMessageStartingWith("storage.azure.endpoint must start with https://");
  }

  @Test
  void expiredTokenIsRenewedWithTheFileAsItIsNow() throws IOException {
    AzureTokens tokens = workload();
    Files.writeString(folder.resolve("token"), "first-proof");
    answer = "{\"access_token\": \"one\", \"expires_in\": 1}";
    assertThat(token(tokens)).isEqualTo("one");

    Files.writeString(folder.resolve("token"), "second-proof");
    answer = "{\"access_token\": \"two\", \"expires_in\": 3600}";
    assertThat(token(tokens)).isEqualTo("two");

    assertThat(urls).hasSize(2).containsOnly(AUTHORITY + "/tenant/oauth2/v2.0/token");
    assertThat(forms.get(1))
        .contains("client_assertion=second-proof", "client_id=client", "storage.azure.com");
  }

  @Test
  void failureGivesItsCodeAndNoText() throws IOException {
    assertThatThrownBy(() -> token(workload()))
        .hasMessageStartingWith("The file that AZURE_FEDERATED_TOKEN_FILE names cannot be read.");

    Files.writeString(folder.resolve("token"), "hush");
    status = 401;
    answer = "{\"error_description\": \"AADSTS700213: hush is not known\"}";
    assertThatThrownBy(() -> token(workload()))
        .hasMessageStartingWith("Entra ID at " + AUTHORITY + " answered 401 AADSTS700213. Check")
        .hasMessageNotContaining("hush")
        .hasNoCause();

    status = 503;
    assertThatThrownBy(() -> token(workload()))
        .isInstanceOfSatisfying(
            RequestFailure.class,
            failure -> assertThat(failure.kind()).isEqualTo(RequestFailure.Kind.TRANSIENT));
  }

  private static String token(AzureTokens tokens) {
    return tokens
        .getTokenSync(new TokenRequestContext().addScopes("other").setTenantId("another"))
        .getToken();
  }

  /** Whatever the SDK asks for is noted, and goes to this test's server instead. */
  private AzureTokens workload() {
    HttpClient real = AzureContainer.httpClient();
    return new AzureTokens(
        new AzureIdentity.Workload("client", "tenant", folder.resolve("token"), AUTHORITY),
        request -> {
          urls.add(request.getUrl().toString());
          HttpRequest local =
              request.copy().setUrl("http://127.0.0.1:" + server.getAddress().getPort());
          return real.send(local).map(response -> response.buffer());
        });
  }

  private static AzureAccess access(
      Identity identity, String endpoint, Map<String, String> variables) {
    return AzureAccess.of(
        StoreUrl.parse("abfss://data@shop.dfs.core.windows.net/lake"),
        new StorageSettings.Azure(endpoint, null, null, null, identity, null),
        variables);
  }
}
