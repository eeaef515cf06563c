package dev.medallion.stores;

import dev.medallion.schemas.Causes;
import java.io.IOException;
import java.net.ConnectException;
import java.net.SocketTimeoutException;
import java.net.UnknownHostException;
import java.net.http.HttpTimeoutException;
import java.nio.file.NoSuchFileException;
import java.util.concurrent.TimeoutException;
import java.util.function.Predicate;
import javax.net.ssl.SSLException;

/**
 * A failed request, in the user's words. It keeps neither the SDK's exception nor the server's
 * text, since both may quote a signed URL or a key.
 */
final class RequestFailure extends RuntimeException {
  private static final long serialVersionUID = 1L;

  enum Kind {
    /** Trying again may help. */
    TRANSIENT,
    NO_SUCH_OBJECT,
    EXISTS,
    PERMANENT
  }

  private final Kind kind;

  RequestFailure(Kind kind, String message) {
    super(message);
    this.kind = kind;
  }

  Kind kind() {
    return kind;
  }

  /** For an HTTP error that has no more specific explanation in S3 or Azure. */
  static RequestFailure ofAnswer(String server, int status, String code, String setting) {
    boolean isTransient = status == 408 || status == 429 || (status >= 500 && status != 501);
    return new RequestFailure(
        isTransient ? Kind.TRANSIENT : Kind.PERMANENT,
        "%s answered %s. Check %s.".formatted(server, answer(status, code), setting));
  }

  static String answer(int status, String code) {
    return code.matches("\\w{1,60}") ? status + " " + code : Integer.toString(status);
  }

  static RequestFailure ofNoAnswer(String server, Throwable failure, String setting) {
    return new RequestFailure(
        Kind.TRANSIENT,
        "%s cannot be reached: %s. Check %s.".formatted(server, why(failure), setting));
  }

  /** A URL's scheme, host and port, without the parts that may hold a secret. */
  static String server(String url) {
    return url.replaceFirst("^(\\w+://)(?:[^/?]*@)?([^/?#]*).*", "$1$2");
  }

  /** A {@link ConnectException} tells the caller that the store may come back. */
  IOException asIoException(String location) {
    return switch (kind) {
      case TRANSIENT -> new ConnectException(getMessage());
      case NO_SUCH_OBJECT -> new NoSuchFileException(location);
      case EXISTS, PERMANENT -> new IOException(getMessage());
    };
  }

  private static String why(Throwable failure) {
    Predicate<Class<? extends Throwable>> has = type -> Causes.include(failure, type);
    if (has.test(UnknownHostException.class)
        || has.test(java.nio.channels.UnresolvedAddressException.class)) {
      return "its name is unknown";
    }
    if (has.test(SocketTimeoutException.class)
        || has.test(HttpTimeoutException.class)
        || has.test(TimeoutException.class)) {
      return "it did not answer in time";
    }
    if (has.test(SSLException.class)) {
      return "it speaks no TLS, or Java does not trust its certificate";
    }
    if (has.test(ConnectException.class)) {
      return "the connection was refused";
    }
    return has.test(IOException.class)
        ? "the connection broke"
        : "its answer made no sense (" + failure.getClass().getSimpleName() + ")";
  }
}
