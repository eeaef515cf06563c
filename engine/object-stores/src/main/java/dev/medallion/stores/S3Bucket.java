package dev.medallion.stores;

import dev.medallion.runtime.storage.Store;
import dev.medallion.schemas.Causes;
import java.io.ByteArrayInputStream;
import java.util.Objects;
import java.util.Optional;
import java.util.SortedMap;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;
import software.amazon.awssdk.awscore.exception.AwsErrorDetails;
import software.amazon.awssdk.awscore.exception.AwsServiceException;
import software.amazon.awssdk.core.ResponseInputStream;
import software.amazon.awssdk.core.sync.RequestBody;
import software.amazon.awssdk.services.s3.S3Client;
import software.amazon.awssdk.services.s3.model.CompletedPart;
import software.amazon.awssdk.services.s3.model.EncodingType;
import software.amazon.awssdk.services.s3.model.GetObjectResponse;
import software.amazon.awssdk.services.s3.model.HeadObjectResponse;
import software.amazon.awssdk.services.s3.model.ListObjectsV2Request;
import software.amazon.awssdk.services.s3.model.ListObjectsV2Response;

/** One bucket of S3. */
final class S3Bucket implements Bucket {
  private final String bucket;
  private final S3Access access;
  private final S3Client client;

  S3Bucket(String bucket, S3Access access) {
    this.bucket = bucket;
    this.access = access;
    this.client = access.client();
  }

  @Override
  public Page listBelow(String prefix, @Nullable String token) {
    return page(ListObjectsV2Request.builder().prefix(prefix).continuationToken(token));
  }

  @Override
  public Page listFrom(String prefix, String first, @Nullable String token) {
    // S3 starts after a name, so it is given one that sorts just before.
    String before =
        first.isEmpty() ? "" : first.substring(0, first.offsetByCodePoints(first.length(), -1));
    return page(
        ListObjectsV2Request.builder()
            .prefix(prefix)
            .delimiter("/")
            .startAfter(token == null && before.length() > prefix.length() ? before : null)
            .continuationToken(token));
  }

  @Override
  public Optional<Store.Entry> stat(String name) {
    HeadObjectResponse head = client.headObject(request -> request.bucket(bucket).key(name));
    return Optional.of(
        new Store.Entry(name, head.contentLength(), head.lastModified(), tag(head.eTag())));
  }

  @Override
  public Content read(String name, long position) {
    String range = position == 0 ? null : "bytes=" + position + "-";
    ResponseInputStream<GetObjectResponse> object =
        client.getObject(request -> request.bucket(bucket).key(name).range(range));
    Long length = object.response().contentLength();
    return new Content(
        object,
        length == null ? stat(name).orElseThrow().size() - position : length,
        tag(object.response().eTag()));
  }

  @Override
  public byte[] read(String name, long position, int length) {
    String range = "bytes=" + position + "-" + (position + length - 1);
    return client
        .getObjectAsBytes(request -> request.bucket(bucket).key(name).range(range))
        .asByteArrayUnsafe();
  }

  @Override
  public void create(String name, byte[] content) {
    client.putObject(request -> request.bucket(bucket).key(name).ifNoneMatch("*"), body(content));
  }

  @Override
  public void put(String name, byte[] content) {
    client.putObject(request -> request.bucket(bucket).key(name), body(content));
  }

  @Override
  public Upload upload(String name) {
    String id =
        client.createMultipartUpload(request -> request.bucket(bucket).key(name)).uploadId();
    SortedMap<Integer, CompletedPart> sent = new TreeMap<>();
    return new Upload() {
      @Override
      public void send(int part, byte[] content) {
        String tag =
            client
                .uploadPart(
                    request -> request.bucket(bucket).key(name).uploadId(id).partNumber(part),
                    body(content))
                .eTag();
        sent.put(part, CompletedPart.builder().partNumber(part).eTag(tag).build());
      }

      @Override
      public void complete(int parts) {
        client.completeMultipartUpload(
            request ->
                request
                    .bucket(bucket)
                    .key(name)
                    .uploadId(id)
                    .multipartUpload(all -> all.parts(sent.values())));
      }

      @Override
      public void abandon() {
        client.abortMultipartUpload(request -> request.bucket(bucket).key(name).uploadId(id));
      }
    };
  }

  @Override
  public void delete(String name) {
    client.deleteObject(request -> request.bucket(bucket).key(name));
  }

  @Override
  public RequestFailure explain(Exception failure) {
    return Causes.find(failure, AwsServiceException.class)
        .map(answer -> explain(answer.statusCode(), code(answer)))
        .orElseGet(
            () -> RequestFailure.ofNoAnswer(access.server(), failure, access.endpointSetting()));
  }

  private RequestFailure explain(int status, String code) {
    String said =
        "%s answered %s for bucket \"%s\"."
            .formatted(access.server(), RequestFailure.answer(status, code), bucket);
    RequestFailure.Kind kind =
        switch (code) {
          // ConditionalRequestConflict goes to the slower of two concurrent conditional writes,
          // which must retry.
          case "ConditionalRequestConflict",
              "OperationAborted",
              "RequestTimeout",
              "InternalError",
              "SlowDown" ->
              RequestFailure.Kind.TRANSIENT;
          case "NoSuchKey", "" ->
              status == 404 ? RequestFailure.Kind.NO_SUCH_OBJECT : RequestFailure.Kind.PERMANENT;
          default -> RequestFailure.Kind.PERMANENT;
        };
    if (status == 412 || kind != RequestFailure.Kind.PERMANENT) {
      return new RequestFailure(status == 412 ? RequestFailure.Kind.EXISTS : kind, said);
    }
    String credentials =
        "Check " + access.credentialSetting() + ", and what they are allowed to do.";
    String fix =
        switch (code) {
          case "NoSuchBucket", "InvalidBucketName" ->
              "Create the bucket, or correct its name in \"lake\" or \"path\".";
          case "AuthorizationHeaderMalformed", "PermanentRedirect" -> "Check storage.s3.region.";
          case "ExpiredToken", "InvalidToken" ->
              "Renew storage.s3.session_token or AWS_SESSION_TOKEN.";
          case "RequestTimeTooSkewed" -> "Set this machine's clock.";
          default -> status == 401 || status == 403 ? credentials : null;
        };
    return fix == null
        ? RequestFailure.ofAnswer(access.server(), status, code, access.endpointSetting())
        : new RequestFailure(kind, said + " " + fix);
  }

  static String code(AwsServiceException answer) {
    return Optional.ofNullable(answer.awsErrorDetails()).map(AwsErrorDetails::errorCode).orElse("");
  }

  private Page page(ListObjectsV2Request.Builder request) {
    // Escaped names survive the characters that XML cannot carry. The SDK decodes them.
    ListObjectsV2Response page =
        client.listObjectsV2(request.bucket(bucket).encodingType(EncodingType.URL).build());
    if (page.isTruncated() == null && page.name() == null) {
      // Any web page would otherwise pass for an empty bucket.
      throw new RequestFailure(
          RequestFailure.Kind.PERMANENT,
          "%s did not answer with a listing. Check %s."
              .formatted(access.server(), access.endpointSetting()));
    }
    return new Page(
        page.contents().stream()
            .map(
                object ->
                    new Store.Entry(
                        object.key(), object.size(), object.lastModified(), tag(object.eTag())))
            .toList(),
        Boolean.FALSE.equals(page.isTruncated()) ? null : page.nextContinuationToken());
  }

  private static RequestBody body(byte[] content) {
    return RequestBody.fromContentProvider(
        () -> new ByteArrayInputStream(content), content.length, "application/octet-stream");
  }

  private static String tag(@Nullable String eTag) {
    return Objects.requireNonNullElse(eTag, "");
  }
}
