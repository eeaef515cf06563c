package dev.medallion.stores;

import dev.medallion.pipeline.PipelineException;
import dev.medallion.pipeline.StorageSettings;
import java.nio.file.Path;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** The identity that {@code storage.azure.identity} asks for, with its platform's variables. */
sealed interface AzureIdentity {
  /** With no client id, it is the one that the system has assigned. */
  record Managed(@Nullable String clientId) implements AzureIdentity {}

  /** {@code authority} is the URL of Entra ID, which gives a token for the one in the file. */
  record Workload(String clientId, String tenantId, Path tokenFile, String authority)
      implements AzureIdentity {}

  static Optional<AzureIdentity> of(
      StorageSettings.Azure settings, Map<String, String> environment) {
    if (settings.identity() == null) {
      return Optional.empty();
    }
    Optional<String> clientId =
        ConfigValue.first(
                settings.clientId(), "storage.azure.client_id", environment, "AZURE_CLIENT_ID")
            .map(ConfigValue::value);
    // The SDK refuses a wrong one for either kind of identity.
    Optional<ConfigValue> authority = variable(environment, "AZURE_AUTHORITY_HOST");
    authority.ifPresent(AzureIdentity::requireHttps);
    if (settings.identity() == StorageSettings.Azure.Identity.MANAGED) {
      Optional<ConfigValue> endpoint = variable(environment, "IDENTITY_ENDPOINT");
      endpoint.ifPresent(ConfigValue::asUrl);
      // The SDK would pass over it, and ask the address that a virtual machine has. Azure Arc sets
      // IMDS_ENDPOINT in place of the header.
      if (endpoint.isPresent()
          && variable(environment, "IDENTITY_HEADER").isEmpty()
          && variable(environment, "IMDS_ENDPOINT").isEmpty()) {
        throw new PipelineException(
            "IDENTITY_ENDPOINT is set, but IDENTITY_HEADER is not. Set both, or neither.");
      }
      return Optional.of(new Managed(clientId.orElse(null)));
    }
    String tenantId = required(environment, "AZURE_TENANT_ID");
    if (!tenantId.matches("[A-Za-z0-9.-]+")) {
      throw new PipelineException("AZURE_TENANT_ID must be the id or domain of a tenant.");
    }
    return Optional.of(
        new Workload(
            clientId.orElseThrow(() -> missing("storage.azure.client_id or AZURE_CLIENT_ID")),
            tenantId,
            Path.of(required(environment, "AZURE_FEDERATED_TOKEN_FILE")),
            authority.map(ConfigValue::value).orElse("https://login.microsoftonline.com")));
  }

  static void requireHttps(ConfigValue url) {
    if (!url.asUrl().getScheme().equals("https")) {
      throw new PipelineException(
          url.source() + " must start with https://, since an identity's tokens go nowhere else.");
    }
  }

  private static Optional<ConfigValue> variable(Map<String, String> environment, String name) {
    return ConfigValue.of(environment.get(name), name);
  }

  private static String required(Map<String, String> environment, String name) {
    return variable(environment, name).orElseThrow(() -> missing(name)).value();
  }

  private static PipelineException missing(String what) {
    return new PipelineException(
        "storage.azure.identity: workload needs %s. Set it, or give the pod the label azure.workload.identity/use: \"true\"."
            .formatted(what));
  }
}
