package dev.medallion.pipeline;

import org.jspecify.annotations.Nullable;

/** The {@code storage} section. What is null comes from the cloud's usual places. */
public record StorageSettings(S3 s3, Azure azure) {
  public static final StorageSettings DEFAULT =
      new StorageSettings(new S3(null, null, null, null, null), new Azure(null, null, null, null));

  /** For s3:// and s3a://. */
  public record S3(
      @Nullable String endpoint,
      @Nullable String region,
      @Nullable String accessKey,
      @Nullable String secretKey,
      @Nullable String sessionToken) {
    @Override
    public String toString() {
      return "storage.s3";
    }
  }

  /** For abfs(s):// and wasb(s)://. */
  public record Azure(
      @Nullable String endpoint,
      @Nullable String accountKey,
      @Nullable String sasToken,
      @Nullable String connectionString,
      @Nullable Identity identity,
      @Nullable String clientId) {
    /** Who vouches for the process to Microsoft Entra ID. */
    public enum Identity {
      /** The virtual machine or container that it runs in. */
      MANAGED,
      /** Kubernetes, by a token in a file. */
      WORKLOAD
    }

    /** Without an identity. */
    public Azure(
        @Nullable String endpoint,
        @Nullable String accountKey,
        @Nullable String sasToken,
        @Nullable String connectionString) {
      this(endpoint, accountKey, sasToken, connectionString, null, null);
    }

    @Override
    public String toString() {
      return "storage.azure";
    }
  }
}
