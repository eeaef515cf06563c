package dev.medallion.stores;

import com.azure.core.credential.AccessToken;
import com.azure.core.credential.TokenCredential;
import com.azure.core.credential.TokenRequestContext;
import com.azure.core.http.HttpClient;
import com.azure.core.http.HttpHeaderName;
import com.azure.core.http.HttpPipeline;
import com.azure.core.http.HttpPipelineBuilder;
import com.azure.core.http.HttpPipelineCallContext;
import com.azure.core.http.HttpResponse;
import com.azure.core.http.policy.HttpPipelineSyncPolicy;
import com.azure.core.util.Configuration;
import com.azure.identity.ManagedIdentityCredentialBuilder;
import com.azure.identity.WorkloadIdentityCredentialBuilder;
import dev.medallion.schemas.Causes;
import java.nio.file.FileSystemException;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import reactor.core.publisher.Mono;

/**
 * An identity's tokens for Azure Storage. The SDK keeps each until shortly before it expires. Every
 * failure is a {@link RequestFailure}, so it quotes no token, and is retried with its request.
 */
final class AzureTokens implements TokenCredential {
  static final String SCOPE = "https://storage.azure.com/.default";

  private static final Pattern ERROR_CODE = Pattern.compile("AADSTS\\d{1,10}");

  private final String server;
  private final String whatToCheck;
  private final TokenCredential credential;

  AzureTokens(AzureIdentity identity, HttpClient client) {
    HttpPipeline http =
        new HttpPipelineBuilder().httpClient(client).policies(new Refusals()).build();
    if (identity instanceof AzureIdentity.Workload workload) {
      this.server = "Entra ID at " + RequestFailure.server(workload.authority());
      this.whatToCheck =
          "the client id, AZURE_TENANT_ID, AZURE_AUTHORITY_HOST and the identity's federated credential";
      this.credential =
          new WorkloadIdentityCredentialBuilder()
              .clientId(workload.clientId())
              .tenantId(workload.tenantId())
              .tokenFilePath(workload.tokenFile().toString())
              .authorityHost(workload.authority())
              // Discovery asks Microsoft's public cloud, whatever the authority is.
              .disableInstanceDiscovery()
              .pipeline(http)
              .build();
    } else {
      this.server = "The managed identity's token service";
      this.whatToCheck =
          "storage.azure.client_id, and that this machine or container has that identity";
      this.credential =
          new ManagedIdentityCredentialBuilder()
              .clientId(((AzureIdentity.Managed) identity).clientId())
              // Or it would turn into a workload identity wherever that one's variables are set.
              .configuration(Configuration.NONE)
              .pipeline(http)
              .build();
    }
  }

  /** A server's challenge may ask for another tenant or scope. That is never followed. */
  @Override
  public Mono<AccessToken> getToken(TokenRequestContext request) {
    return Mono.defer(() -> credential.getToken(new TokenRequestContext().addScopes(SCOPE)))
        .onErrorMap(this::explain);
  }

  private RequestFailure explain(Throwable failure) {
    if (Causes.include(failure, FileSystemException.class)) {
      return new RequestFailure(
          RequestFailure.Kind.PERMANENT,
          "The file that AZURE_FEDERATED_TOKEN_FILE names cannot be read. Check its path and permissions.");
    }
    return Causes.find(failure, RequestFailure.class)
        .orElseGet(() -> RequestFailure.ofNoAnswer(server, failure, whatToCheck));
  }

  /** Ends a refused request before the SDK puts the server's text in its messages. */
  private final class Refusals extends HttpPipelineSyncPolicy {
    @Override
    protected HttpResponse afterReceivedResponse(
        HttpPipelineCallContext context, HttpResponse response) {
      int status = response.getStatusCode();
      // Azure Arc answers every first request with a challenge.
      String challenge = String.valueOf(response.getHeaderValue(HttpHeaderName.WWW_AUTHENTICATE));
      if (status == 200 || (status == 401 && challenge.startsWith("Basic realm="))) {
        return response;
      }
      try (response) {
        Matcher code = ERROR_CODE.matcher(response.getBodyAsBinaryData().toString());
        throw RequestFailure.ofAnswer(server, status, code.find() ? code.group() : "", whatToCheck);
      }
    }
  }
}
