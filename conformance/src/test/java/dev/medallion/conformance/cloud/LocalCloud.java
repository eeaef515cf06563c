package dev.medallion.conformance.cloud;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.azure.storage.blob.BlobContainerClient;
import com.azure.storage.blob.BlobServiceClientBuilder;
import dev.medallion.conformance.Jvm;
import dev.medallion.pipeline.StorageSettings;
import dev.medallion.runtime.storage.Store;
import dev.medallion.runtime.storage.Stores;
import dev.medallion.testing.Ports;
import java.io.IOException;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Base64;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import software.amazon.awssdk.auth.credentials.AwsBasicCredentials;
import software.amazon.awssdk.regions.Region;
import software.amazon.awssdk.services.s3.S3Client;

/** A real object store on loopback, in a process of its own, with one empty bucket. */
final class LocalCloud implements AutoCloseable {
  static final String ACCOUNT = "tester";
  static final String KEY =
      Base64.getEncoder().encodeToString("the key of this test".getBytes(UTF_8));
  static final String WRONG_KEY =
      Base64.getEncoder().encodeToString("not the right key".getBytes(UTF_8));
  static final String BUCKET = "data";

  enum Kind {
    S3,
    AZURE
  }

  private final Kind kind;
  private final int port;
  private final @Nullable LocalTls tls;
  private final LocalServer server;

  LocalCloud(Kind kind, Path folder) throws IOException {
    this(kind, folder, null);
  }

  /** With a certificate, Azurite speaks HTTPS and also takes an identity's tokens. */
  LocalCloud(Kind kind, Path folder, @Nullable LocalTls tls) throws IOException {
    this.kind = kind;
    this.port = Ports.reserve();
    this.tls = tls;
    this.server =
        new LocalServer(
            kind == Kind.S3 ? s3Proxy(folder) : LocalServer.azurite("blob", port, tls),
            port,
            folder);
    try {
      createBucket();
    } catch (RuntimeException | AssertionError e) {
      close();
      throw e;
    }
  }

  String endpoint() {
    return LocalServer.url(port, tls) + (kind == Kind.S3 ? "" : "/" + ACCOUNT);
  }

  String url(String path) {
    return url(BUCKET, path);
  }

  String url(String bucket, String path) {
    return (kind == Kind.S3 ? "s3://%s/%s" : "abfss://%s@" + ACCOUNT + ".dfs.core.windows.net/%s")
        .formatted(bucket, path);
  }

  StorageSettings settings(String endpoint, String key) {
    return new StorageSettings(
        new StorageSettings.S3(endpoint, "us-east-1", ACCOUNT, key, null),
        new StorageSettings.Azure(endpoint, key, null, null));
  }

  Store store(String path) {
    return Stores.open(url(path), settings(endpoint(), KEY));
  }

  /** The variables that the cloud's own tools read. */
  Map<String, String> variables(String key) {
    return kind == Kind.S3
        ? Map.of(
            "AWS_ENDPOINT_URL",
            endpoint(),
            "AWS_ACCESS_KEY_ID",
            ACCOUNT,
            "AWS_SECRET_ACCESS_KEY",
            key)
        : Map.of("AZURE_STORAGE_CONNECTION_STRING", connectionString(key));
  }

  BlobContainerClient container() {
    return new BlobServiceClientBuilder()
        .connectionString(connectionString(KEY))
        .httpClient(LocalServer.client(tls))
        .buildClient()
        .getBlobContainerClient(BUCKET);
  }

  @Override
  public void close() {
    server.close();
  }

  private String connectionString(String key) {
    return "DefaultEndpointsProtocol=http;AccountName=%s;AccountKey=%s;BlobEndpoint=%s"
        .formatted(ACCOUNT, key, endpoint());
  }

  private ProcessBuilder s3Proxy(Path folder) throws IOException {
    String settings =
        """
        s3proxy.endpoint=%s
        s3proxy.authorization=aws-v4
        s3proxy.identity=%s
        s3proxy.credential=%s
        jclouds.provider=transient-nio2
        jclouds.identity=none
        jclouds.credential=none
        """
            .formatted(endpoint(), ACCOUNT, KEY);
    return new ProcessBuilder(
        Jvm.PROGRAM.toString(),
        "-Xmx512m",
        "-XX:TieredStopAtLevel=1",
        "-XX:+UseSerialGC",
        "-jar",
        Path.of("target/apart/s3proxy.jar").toAbsolutePath().toString(),
        "--properties",
        Files.writeString(folder.resolve("s3proxy.conf"), settings).toString());
  }

  private void createBucket() {
    if (kind == Kind.AZURE) {
      container().create();
      return;
    }
    try (S3Client client =
        S3Client.builder()
            .endpointOverride(URI.create(endpoint()))
            .forcePathStyle(true)
            .region(Region.US_EAST_1)
            .credentialsProvider(() -> AwsBasicCredentials.create(ACCOUNT, KEY))
            .build()) {
      client.createBucket(request -> request.bucket(BUCKET));
    }
  }
}
