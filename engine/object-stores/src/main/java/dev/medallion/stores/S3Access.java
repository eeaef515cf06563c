package dev.medallion.stores;

import dev.medallion.pipeline.StorageSettings;
import java.util.Map;
import java.util.Optional;
import software.amazon.awssdk.auth.credentials.AwsBasicCredentials;
import software.amazon.awssdk.auth.credentials.AwsCredentialsProvider;
import software.amazon.awssdk.auth.credentials.AwsSessionCredentials;
import software.amazon.awssdk.auth.credentials.DefaultCredentialsProvider;
import software.amazon.awssdk.auth.credentials.StaticCredentialsProvider;
import software.amazon.awssdk.awscore.retry.AwsRetryStrategy;
import software.amazon.awssdk.core.checksums.RequestChecksumCalculation;
import software.amazon.awssdk.core.checksums.ResponseChecksumValidation;
import software.amazon.awssdk.core.exception.SdkException;
import software.amazon.awssdk.http.urlconnection.UrlConnectionHttpClient;
import software.amazon.awssdk.regions.Region;
import software.amazon.awssdk.regions.providers.AwsProfileRegionProvider;
import software.amazon.awssdk.services.s3.S3Client;
import software.amazon.awssdk.services.s3.S3ClientBuilder;

/** Where S3 is and how to sign in to it. With no endpoint it is Amazon's. */
record S3Access(
    StorageSettings.S3 settings, Optional<ConfigValue> endpoint, Optional<ConfigValue> region) {
  static S3Access of(StorageSettings.S3 settings, Map<String, String> environment) {
    Optional<ConfigValue> endpoint =
        ConfigValue.first(
            settings.endpoint(),
            "storage.s3.endpoint",
            environment,
            "AWS_ENDPOINT_URL_S3",
            "AWS_ENDPOINT_URL");
    endpoint.ifPresent(ConfigValue::asUrl);
    return new S3Access(
        settings,
        endpoint,
        ConfigValue.first(
            settings.region(),
            "storage.s3.region",
            environment,
            "AWS_REGION",
            "AWS_DEFAULT_REGION"));
  }

  String server() {
    return endpoint.map(url -> "S3 at " + RequestFailure.server(url.value())).orElse("Amazon S3");
  }

  String endpointSetting() {
    return endpoint
        .map(ConfigValue::source)
        .orElse("the network, storage.s3.region and storage.s3.endpoint");
  }

  String credentialSetting() {
    return settings.accessKey() == null
        ? "AWS_ACCESS_KEY_ID and AWS_SECRET_ACCESS_KEY, or the profile or role in use"
        : "storage.s3.access_key and secret_key";
  }

  S3Client client() {
    S3ClientBuilder builder =
        S3Client.builder()
            .httpClientBuilder(httpClient())
            .credentialsProvider(credentials())
            .region(signingRegion())
            .overrideConfiguration(all -> all.retryStrategy(AwsRetryStrategy.doNotRetry()))
            // Many other servers know neither the newer checksums nor signed chunks.
            .requestChecksumCalculation(RequestChecksumCalculation.WHEN_REQUIRED)
            .responseChecksumValidation(ResponseChecksumValidation.WHEN_REQUIRED)
            .serviceConfiguration(
                s3 -> s3.chunkedEncodingEnabled(false).expectContinueEnabled(false));
    return endpoint
        .map(url -> builder.endpointOverride(url.asUrl()).forcePathStyle(true))
        .orElseGet(() -> builder.crossRegionAccessEnabled(true))
        .build();
  }

  static UrlConnectionHttpClient.Builder httpClient() {
    return UrlConnectionHttpClient.builder()
        .connectionTimeout(Bucket.CONNECT_TIMEOUT)
        .socketTimeout(Bucket.SILENCE_TIMEOUT);
  }

  Region signingRegion() {
    return region.map(name -> Region.of(name.value())).orElseGet(S3Access::profileRegion);
  }

  /** Any region will do for a start: Amazon answers with the bucket's own. */
  private static Region profileRegion() {
    try {
      return new AwsProfileRegionProvider().getRegion();
    } catch (SdkException none) {
      return Region.US_EAST_1;
    }
  }

  AwsCredentialsProvider credentials() {
    if (settings.accessKey() != null) {
      return StaticCredentialsProvider.create(
          settings.sessionToken() == null
              ? AwsBasicCredentials.create(settings.accessKey(), settings.secretKey())
              : AwsSessionCredentials.create(
                  settings.accessKey(), settings.secretKey(), settings.sessionToken()));
    }
    AwsCredentialsProvider usual = DefaultCredentialsProvider.builder().build();
    return () -> {
      try {
        return usual.resolveCredentials();
      } catch (SdkException none) {
        throw new RequestFailure(
            RequestFailure.Kind.PERMANENT,
            "No AWS credentials were found. Set storage.s3.access_key and secret_key, or "
                + credentialSetting()
                + ".");
      }
    };
  }
}
