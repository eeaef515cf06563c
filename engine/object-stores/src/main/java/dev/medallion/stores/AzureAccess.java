package dev.medallion.stores;

import dev.medallion.pipeline.PipelineException;
import dev.medallion.pipeline.StorageSettings;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.function.Function;

/**
 * Where a container is and how to sign in to it.
 *
 * @param endpoint the account's blob endpoint
 * @param key the account's key; with no key, token or identity, the container must be public
 */
record AzureAccess(
    String container,
    String account,
    ConfigValue endpoint,
    Optional<ConfigValue> key,
    Optional<ConfigValue> token,
    Optional<AzureIdentity> identity) {
  private static final String SUFFIX = "core.windows.net";

  /**
   * The pipeline file overrides the environment: if it gives any credential, the credentials in
   * environment variables are ignored.
   */
  static AzureAccess of(
      StoreUrl url, StorageSettings.Azure settings, Map<String, String> environment) {
    boolean given =
        settings.accountKey() != null
            || settings.sasToken() != null
            || settings.connectionString() != null
            || settings.identity() != null;
    Map<String, String> variables = given ? Map.of() : environment;
    Optional<ConfigValue> connection =
        ConfigValue.first(
            settings.connectionString(),
            "storage.azure.connection_string",
            variables,
            "AZURE_STORAGE_CONNECTION_STRING");
    Map<String, ConfigValue> parts = connection.map(AzureAccess::parts).orElse(Map.of());
    Function<String, Optional<ConfigValue>> part = name -> Optional.ofNullable(parts.get(name));

    String[] authority = url.authority().split("@", 2);
    String host =
        authority.length == 2
            ? authority[1]
            : part.apply("AccountName")
                .or(() -> ConfigValue.first(null, "", environment, "AZURE_STORAGE_ACCOUNT"))
                .orElseThrow(
                    () ->
                        new PipelineException(
                            "%s names no account. Write %s://%s@ACCOUNT.dfs.%s/…."
                                .formatted(url.describe(""), url.scheme(), authority[0], SUFFIX)))
                .value();
    String account = host.split("\\.", 2)[0];
    part.apply("AccountName").ifPresent(name -> requireSame(name, account, url));

    String blobHost =
        host.contains(".")
            ? host.replaceFirst("\\.dfs\\.", ".blob.")
            : account
                + ".blob."
                + part.apply("EndpointSuffix").map(ConfigValue::value).orElse(SUFFIX);
    ConfigValue endpoint =
        ConfigValue.of(settings.endpoint(), "storage.azure.endpoint")
            .or(() -> part.apply("BlobEndpoint"))
            .orElse(new ConfigValue("https://" + blobHost, "the account in \"lake\" or \"path\""));
    endpoint.asUrl();
    Optional<ConfigValue> key =
        part.apply("AccountKey")
            .or(
                () ->
                    ConfigValue.first(
                        settings.accountKey(),
                        "storage.azure.account_key",
                        variables,
                        "AZURE_STORAGE_KEY"));
    key.ifPresent(AzureAccess::requireBase64);
    Optional<ConfigValue> token =
        part.apply("SharedAccessSignature")
            .or(
                () ->
                    ConfigValue.first(
                        settings.sasToken(),
                        "storage.azure.sas_token",
                        variables,
                        "AZURE_STORAGE_SAS_TOKEN"));
    token.ifPresent(AzureAccess::requireQuery);
    Optional<AzureIdentity> identity = AzureIdentity.of(settings, environment);
    identity.ifPresent(unused -> AzureIdentity.requireHttps(endpoint));
    return new AzureAccess(authority[0], account, endpoint, key, token, identity);
  }

  String server() {
    return "Azure at " + RequestFailure.server(endpoint.value());
  }

  /** The setting or variable that signs requests, if any does. */
  Optional<String> credential() {
    return identity.isPresent()
        ? Optional.of("storage.azure.identity")
        : key.or(() -> token).map(ConfigValue::source);
  }

  String credentialAdvice() {
    return credential()
        .map(credential -> "Check " + credential + ", and what it is allowed to do.")
        .orElse("Set storage.azure.account_key, sas_token, connection_string or identity.");
  }

  private static Map<String, ConfigValue> parts(ConfigValue connection) {
    Map<String, ConfigValue> parts = new TreeMap<>(String.CASE_INSENSITIVE_ORDER);
    for (String part : connection.value().split(";", -1)) {
      String[] pair = part.split("=", 2);
      if (pair.length == 2) {
        parts.put(pair[0].strip(), new ConfigValue(pair[1].strip(), connection.source()));
      }
    }
    if (!parts.containsKey("AccountKey") && !parts.containsKey("SharedAccessSignature")) {
      throw new PipelineException(
          connection.source() + " must have an AccountKey or a SharedAccessSignature.");
    }
    return parts;
  }

  private static void requireSame(ConfigValue named, String account, StoreUrl url) {
    if (!named.value().equalsIgnoreCase(account)) {
      throw new PipelineException(
          "%s is for another account than \"%s\", which %s names. Correct one of them."
              .formatted(named.source(), account, url.describe("")));
    }
  }

  private static void requireBase64(ConfigValue key) {
    if (!key.value().matches("[A-Za-z0-9+/]+={0,2}") || key.value().length() % 4 != 0) {
      throw new PipelineException(
          key.source()
              + " does not hold an account key, which is Base64 text. Copy the whole key.");
    }
  }

  static void requireQuery(ConfigValue token) {
    if (!token.value().matches("\\??(?=(.*&)?sig=)[\\w%&=:.,+/~-]+")) {
      throw new PipelineException(
          token.source() + " does not hold a SAS token, which looks like sv=…&sig=….");
    }
  }
}
