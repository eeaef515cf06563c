package dev.medallion.stores;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.medallion.pipeline.StorageSettings;
import java.util.Map;
import org.junit.jupiter.api.Test;

class AccessTest {
  private static final String URL = "abfss://data@shop.dfs.core.windows.net/lake";
  private static final StorageSettings.Azure NONE = StorageSettings.DEFAULT.azure();

  private static AzureAccess azure(
      String url, StorageSettings.Azure settings, Map<String, String> variables) {
    return AzureAccess.of(StoreUrl.parse(url), settings, variables);
  }

  @Test
  void dataLakeHostIsReachedThroughItsBlobEndpoint() {
    AzureAccess access = azure(URL, NONE, Map.of("AZURE_STORAGE_SAS_TOKEN", "?sv=1&sig=a%2B"));

    assertThat(access.endpoint().value()).isEqualTo("https://shop.blob.core.windows.net");
    assertThat(access.container()).isEqualTo("data");
    assertThat(access.credentialAdvice()).contains("AZURE_STORAGE_SAS_TOKEN");
    assertThat(access.toString()).doesNotContain("sig=");
  }

  @Test
  void credentialInTheSettingsHidesTheVariables() {
    AzureAccess access =
        azure(
            URL,
            new StorageSettings.Azure(null, null, "sig=x", null),
            Map.of("AZURE_STORAGE_KEY", "a2V5"));

    assertThat(access.key()).isEmpty();
    assertThat(access.token()).contains(new ConfigValue("sig=x", "storage.azure.sas_token"));
  }

  @Test
  void connectionStringGivesTheAccountAndItsCloud() {
    String text = "AccountName=shop;AccountKey=a2V5cw==;EndpointSuffix=example.test";
    AzureAccess access =
        azure("wasbs://data/lake", NONE, Map.of("AZURE_STORAGE_CONNECTION_STRING", text));

    assertThat(access.endpoint().value()).isEqualTo("https://shop.blob.example.test");
    assertThat(access.key().map(ConfigValue::value)).contains("a2V5cw==");
  }

  @Test
  void connectionStringOfAnotherAccountIsRefused() {
    Map<String, String> variables =
        Map.of("AZURE_STORAGE_CONNECTION_STRING", "AccountName=other;AccountKey=a2V5");

    assertThatThrownBy(() -> azure(URL, NONE, variables))
        .hasMessageStartingWith(
            "AZURE_STORAGE_CONNECTION_STRING is for another account than \"shop\"");
  }

  @Test
  void malformedKeyIsNamedButNotShown() {
    assertThatThrownBy(() -> azure(URL, NONE, Map.of("AZURE_STORAGE_KEY", "hush!")))
        .hasMessageStartingWith("AZURE_STORAGE_KEY does not hold an account key")
        .hasMessageNotContaining("hush");
  }

  @Test
  void credentialInAUrlIsRefusedAndNotShown() {
    assertThatThrownBy(() -> StoreUrl.parse("s3://me:hush@data/lake"))
        .hasMessage(
            "s3:// URLs cannot hold a credential or a port. Put them in the \"storage\" section.");
  }

  @Test
  void s3EndpointComesFromTheMostSpecificVariable() {
    Map<String, String> variables =
        Map.of(
            "AWS_ENDPOINT_URL",
            "http://127.0.0.1:1",
            "AWS_ENDPOINT_URL_S3",
            "http://me:hush@127.0.0.1:2/x");
    S3Access access = S3Access.of(StorageSettings.DEFAULT.s3(), variables);

    assertThat(access.server()).isEqualTo("S3 at http://127.0.0.1:2");
    assertThat(access.endpointSetting()).isEqualTo("AWS_ENDPOINT_URL_S3");
  }
}
