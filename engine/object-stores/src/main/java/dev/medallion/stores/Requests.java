package dev.medallion.stores;

import dev.failsafe.Failsafe;
import dev.failsafe.FailsafeException;
import dev.failsafe.RetryPolicy;
import dev.medallion.schemas.Causes;
import java.io.IOException;
import java.io.InterruptedIOException;
import java.time.Duration;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Makes requests to one bucket, and retries transient failures with backoff. */
final class Requests {
  private static final Logger LOG = LoggerFactory.getLogger(Requests.class);
  private static final RetryPolicy<Object> RETRY =
      RetryPolicy.builder()
          .handleIf(
              failure ->
                  failure instanceof RequestFailure fault
                      && fault.kind() == RequestFailure.Kind.TRANSIENT
                      && !Thread.currentThread().isInterrupted())
          .withMaxAttempts(6)
          .withMaxDuration(Duration.ofSeconds(45))
          .withBackoff(Duration.ofMillis(100), Duration.ofSeconds(2))
          .withJitter(0.25)
          .onRetry(retry -> LOG.info("Trying again: {}", String.valueOf(retry.getLastException())))
          .build();

  @FunctionalInterface
  interface Request<T> {
    T make(Bucket bucket) throws IOException;
  }

  private final Supplier<Bucket> connect;
  private @Nullable Bucket bucket;

  /** Connects only at the first request, since an SDK takes a second to load. */
  Requests(Supplier<Bucket> connect) {
    this.connect = connect;
  }

  /** The location is the object that a failure is about. */
  <T> T get(String location, Request<T> request) throws IOException {
    try {
      return retry(request);
    } catch (RequestFailure fault) {
      throw fault.asIoException(location);
    }
  }

  /** Gives {@code instead} when the request fails in the expected way. */
  <T> T getOr(RequestFailure.Kind expected, T instead, String location, Request<T> request)
      throws IOException {
    try {
      return retry(request);
    } catch (RequestFailure fault) {
      if (fault.kind() == expected) {
        return instead;
      }
      throw fault.asIoException(location);
    }
  }

  void run(String location, Consumer<Bucket> request) throws IOException {
    get(location, done(request));
  }

  /** False when the request fails in the expected way. */
  boolean attempt(RequestFailure.Kind expected, String location, Consumer<Bucket> request)
      throws IOException {
    return getOr(expected, false, location, done(request));
  }

  private static Request<Boolean> done(Consumer<Bucket> request) {
    return bucket -> {
      request.accept(bucket);
      return true;
    };
  }

  private <T> T retry(Request<T> request) throws InterruptedIOException {
    Bucket target = bucket();
    try {
      return Failsafe.with(RETRY).get(() -> once(target, request));
    } catch (FailsafeException interrupted) {
      Thread.currentThread().interrupt();
      throw new InterruptedIOException("Stopped while waiting to try again.");
    }
  }

  private static <T> T once(Bucket target, Request<T> request) {
    try {
      return request.make(target);
    } catch (IOException | RuntimeException e) {
      if (Causes.include(e, InterruptedException.class)) {
        Thread.currentThread().interrupt();
      }
      throw Causes.find(e, RequestFailure.class).orElseGet(() -> target.explain(e));
    }
  }

  private synchronized Bucket bucket() {
    if (bucket == null) {
      bucket = connect.get();
    }
    return bucket;
  }
}
