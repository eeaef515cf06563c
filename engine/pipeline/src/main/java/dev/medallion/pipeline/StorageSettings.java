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
      @Nullable String connectionString) {
    @Override
    public String toString() {
      return "storage.azure";
    }
  }
}
