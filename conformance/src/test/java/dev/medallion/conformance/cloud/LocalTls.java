package dev.medallion.conformance.cloud;

import static org.assertj.core.api.Assertions.assertThat;

import dev.medallion.conformance.Jvm;
import java.nio.file.Path;
import java.security.KeyStore;
import java.util.List;
import javax.net.ssl.KeyManagerFactory;
import javax.net.ssl.SSLContext;
import javax.net.ssl.TrustManagerFactory;

/** A self-signed certificate for 127.0.0.1, and a context that both serves and trusts it. */
record LocalTls(Path file, SSLContext context) {
  static final String PASSWORD = "of-this-test";

  static LocalTls create(Path folder) throws Exception {
    Path file = folder.resolve("loopback.pfx");
    ProcessBuilder keytool =
        new ProcessBuilder(
            Jvm.PROGRAM.resolveSibling("keytool").toString(), "-keystore", file.toString());
    String options = "-genkeypair -keyalg EC -dname CN=loopback -ext san=ip:127.0.0.1 -storepass ";
    keytool.command().addAll(List.of((options + PASSWORD).split(" ", -1)));
    assertThat(keytool.start().waitFor()).isZero();

    KeyStore store = KeyStore.getInstance(file.toFile(), PASSWORD.toCharArray());
    KeyManagerFactory keys = KeyManagerFactory.getInstance("PKIX");
    keys.init(store, PASSWORD.toCharArray());
    TrustManagerFactory trust = TrustManagerFactory.getInstance("PKIX");
    trust.init(store);
    SSLContext context = SSLContext.getInstance("TLS");
    context.init(keys.getKeyManagers(), trust.getTrustManagers(), null);
    return new LocalTls(file, context);
  }

  /** With these a JVM trusts this certificate, and no other. */
  String javaOptions() {
    return "-Djavax.net.ssl.trustStore=%s -Djavax.net.ssl.trustStorePassword=%s"
        .formatted(file, PASSWORD);
  }
}
