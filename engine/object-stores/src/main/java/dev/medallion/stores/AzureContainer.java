package dev.medallion.stores;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.azure.core.credential.AzureSasCredential;
import com.azure.core.http.HttpClient;
import com.azure.core.http.jdk.httpclient.JdkHttpClientBuilder;
import com.azure.core.http.rest.PagedIterable;
import com.azure.core.http.rest.PagedResponse;
import com.azure.core.util.BinaryData;
import com.azure.core.util.Context;
import com.azure.storage.blob.BlobContainerClient;
import com.azure.storage.blob.BlobServiceClientBuilder;
import com.azure.storage.blob.models.BlobItem;
import com.azure.storage.blob.models.BlobItemProperties;
import com.azure.storage.blob.models.BlobListDetails;
import com.azure.storage.blob.models.BlobProperties;
import com.azure.storage.blob.models.BlobRange;
import com.azure.storage.blob.models.BlobStorageException;
import com.azure.storage.blob.models.BlobType;
import com.azure.storage.blob.models.ListBlobsOptions;
import com.azure.storage.blob.options.BlobInputStreamOptions;
import com.azure.storage.blob.specialized.BlobInputStream;
import com.azure.storage.blob.specialized.BlockBlobClient;
import com.azure.storage.common.StorageSharedKeyCredential;
import com.azure.storage.common.policy.RequestRetryOptions;
import com.azure.storage.common.policy.RetryPolicyType;
import dev.medallion.runtime.storage.Store;
import dev.medallion.schemas.Causes;
import java.io.ByteArrayOutputStream;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Base64;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.UUID;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** One container of an Azure storage account. */
final class AzureContainer implements Bucket {
  private static final int PAGE = 1000;

  private final AzureAccess access;
  private final BlobContainerClient client;

  AzureContainer(AzureAccess access) {
    BlobServiceClientBuilder builder =
        new BlobServiceClientBuilder()
            .endpoint(access.endpoint().value())
            .retryOptions(
                new RequestRetryOptions(
                    RetryPolicyType.FIXED, 1, (Duration) null, null, null, null))
            .httpClient(httpClient());
    if (access.identity().isPresent()) {
      builder.credential(new AzureTokens(access.identity().get(), httpClient()));
    } else if (access.key().isPresent()) {
      builder.credential(
          new StorageSharedKeyCredential(access.account(), access.key().get().value()));
    } else {
      access.token().ifPresent(token -> builder.credential(new AzureSasCredential(token.value())));
    }
    this.access = access;
    this.client = builder.buildClient().getBlobContainerClient(access.container());
  }

  static HttpClient httpClient() {
    return new JdkHttpClientBuilder()
        .connectionTimeout(CONNECT_TIMEOUT)
        .readTimeout(SILENCE_TIMEOUT)
        // The response timeout also runs while a request is being uploaded, so it is longer.
        .responseTimeout(SILENCE_TIMEOUT.multipliedBy(2))
        .build();
  }

  @Override
  public Page listBelow(String prefix, @Nullable String token) {
    return page(client.listBlobs(listing(prefix), null), token);
  }

  @Override
  public Page listFrom(String prefix, String first, @Nullable String token) {
    ListBlobsOptions options = listing(prefix).setStartFrom(first.equals(prefix) ? null : first);
    return page(client.listBlobsByHierarchy("/", options, null), token);
  }

  @Override
  public Optional<Store.Entry> stat(String name) {
    BlobProperties blob = blob(name).getProperties();
    return isFolder(blob.getMetadata())
        ? Optional.empty()
        : Optional.of(
            new Store.Entry(
                name,
                blob.getBlobSize(),
                blob.getLastModified().toInstant(),
                blob.getETag(),
                growsInPlace(blob.getBlobType(), blob.getContentMd5())));
  }

  @Override
  public Content read(String name, long position) {
    BlobInputStream bytes =
        blob(name).openInputStream(new BlobInputStreamOptions().setRange(new BlobRange(position)));
    BlobProperties blob = bytes.getProperties();
    return new Content(bytes, blob.getBlobSize() - position, blob.getETag());
  }

  @Override
  public byte[] read(String name, long position, int length) {
    ByteArrayOutputStream part = new ByteArrayOutputStream(length);
    BlobRange range = new BlobRange(position, (long) length);
    blob(name).downloadStreamWithResponse(part, range, null, null, false, null, Context.NONE);
    return part.toByteArray();
  }

  @Override
  public void create(String name, byte[] content) {
    // Sends If-None-Match: *.
    blob(name).upload(BinaryData.fromBytes(content), /* overwrite= */ false);
  }

  @Override
  public void put(String name, byte[] content) {
    blob(name).upload(BinaryData.fromBytes(content), /* overwrite= */ true);
  }

  @Override
  public Upload upload(String name) {
    BlockBlobClient blob = blob(name);
    UUID upload = UUID.randomUUID();
    IntFunction<String> id =
        part ->
            Base64.getEncoder().encodeToString((upload + "-" + (100_000 + part)).getBytes(UTF_8));
    return new Upload() {
      @Override
      public void send(int part, byte[] content) {
        blob.stageBlock(id.apply(part), BinaryData.fromBytes(content));
      }

      @Override
      public void complete(int parts) {
        blob.commitBlockList(
            IntStream.rangeClosed(1, parts).mapToObj(id).toList(), /* overwrite= */ true);
      }

      @Override
      public void abandon() {
        // Azure has no request for it, and drops uncommitted blocks by itself.
      }
    };
  }

  @Override
  public void delete(String name) {
    blob(name).delete();
  }

  @Override
  public RequestFailure explain(Exception failure) {
    return Causes.find(failure, BlobStorageException.class)
        .map(answer -> explain(answer.getStatusCode(), Objects.toString(answer.getErrorCode(), "")))
        .orElseGet(
            () -> RequestFailure.ofNoAnswer(access.server(), failure, access.endpoint().source()));
  }

  private RequestFailure explain(int status, String code) {
    String said =
        "%s answered %s for container \"%s\"."
            .formatted(access.server(), RequestFailure.answer(status, code), access.container());
    if (status == 412 || code.equals("BlobAlreadyExists")) {
      return new RequestFailure(
          RequestFailure.Kind.EXISTS, said + " Another program has written the blob.");
    }
    if (code.equals("BlobNotFound") || (status == 404 && code.isEmpty())) {
      return new RequestFailure(RequestFailure.Kind.NO_SUCH_OBJECT, said);
    }
    if (code.equals("ContainerNotFound") || code.equals("InvalidResourceName")) {
      return new RequestFailure(
          RequestFailure.Kind.PERMANENT,
          said + " Create the container, or correct its name in \"lake\" or \"path\".");
    }
    if (status == 401
        || status == 403
        || code.matches("ResourceNotFound|PublicAccessNotPermitted|.*Authentication.*")) {
      return new RequestFailure(
          RequestFailure.Kind.PERMANENT, said + " " + access.credentialAdvice());
    }
    return RequestFailure.ofAnswer(access.server(), status, code, access.endpoint().source());
  }

  private BlockBlobClient blob(String name) {
    return client.getBlobClient(name).getBlockBlobClient();
  }

  private static ListBlobsOptions listing(String prefix) {
    return new ListBlobsOptions()
        .setPrefix(prefix.isEmpty() ? null : prefix)
        .setMaxResultsPerPage(PAGE)
        .setDetails(new BlobListDetails().setRetrieveMetadata(true));
  }

  private static Page page(PagedIterable<BlobItem> listing, @Nullable String token) {
    PagedResponse<BlobItem> page =
        (token == null ? listing.iterableByPage() : listing.iterableByPage(token))
            .iterator()
            .next();
    List<Store.Entry> entries = new ArrayList<>();
    for (BlobItem item : page.getValue()) {
      if (!Boolean.TRUE.equals(item.isPrefix()) && !isFolder(item.getMetadata())) {
        BlobItemProperties blob = item.getProperties();
        entries.add(
            new Store.Entry(
                item.getName(),
                blob.getContentLength(),
                blob.getLastModified().toInstant(),
                blob.getETag(),
                growsInPlace(blob.getBlobType(), blob.getContentMd5())));
      }
    }
    return new Page(entries, page.getContinuationToken());
  }

  /**
   * Whether the blob may still be appended to. A Data Lake file that is flushed in parts looks like
   * any block blob, except that each flush clears the MD5 that a finished upload has.
   */
  private static boolean growsInPlace(@Nullable BlobType type, byte @Nullable [] md5) {
    return type != BlobType.BLOCK_BLOB || md5 == null || md5.length == 0;
  }

  /** How Hadoop, and an account with a hierarchical namespace, show a folder to the blob API. */
  private static boolean isFolder(@Nullable Map<String, String> metadata) {
    return metadata != null && "true".equalsIgnoreCase(metadata.get("hdi_isfolder"));
  }
}
