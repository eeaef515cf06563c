package dev.medallion.cli;

import static java.nio.charset.StandardCharsets.UTF_8;

import ch.qos.logback.classic.Level;
import ch.qos.logback.classic.LoggerContext;
import ch.qos.logback.classic.PatternLayout;
import ch.qos.logback.classic.spi.Configurator;
import ch.qos.logback.classic.spi.ILoggingEvent;
import ch.qos.logback.core.encoder.LayoutWrappingEncoder;
import ch.qos.logback.core.rolling.FixedWindowRollingPolicy;
import ch.qos.logback.core.rolling.RollingFileAppender;
import ch.qos.logback.core.rolling.SizeBasedTriggeringPolicy;
import ch.qos.logback.core.spi.ContextAwareBase;
import java.nio.file.Path;
import java.util.concurrent.CompletableFuture;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The libraries' logs: nowhere, until a command that owns a state folder sends them to a file. */
public final class Logs extends ContextAwareBase implements Configurator {
  private static final String ROOT = Logger.ROOT_LOGGER_NAME;

  /** Logback finds this class as a service. */
  public Logs() {}

  @Override
  public ExecutionStatus configure(LoggerContext context) {
    context.getLogger(ROOT).setLevel(Level.OFF);
    // This logger reports an error for each poll that BoundedConsumer cuts short. Real errors are
    // thrown as well, so nothing is lost.
    context
        .getLogger("org.apache.kafka.clients.consumer.internals.CompletedFetch")
        .setLevel(Level.OFF);
    // These may quote what a token service has answered. Their failures are thrown as well.
    context.getLogger("com.azure.identity").setLevel(Level.OFF);
    context.getLogger("com.microsoft.aad.msal4j").setLevel(Level.OFF);
    // It warns of the Content-Length that Azure's signatures need, so at every poll of a queue.
    context.getLogger("com.azure.core.http.jdk.httpclient").setLevel(Level.OFF);
    // At DEBUG, AWS's signer prints each request with its session token.
    context.getLogger("software.amazon.awssdk.http.auth").setLevel(Level.OFF);
    return ExecutionStatus.DO_NOT_INVOKE_NEXT_IF_ANY;
  }

  /** The search for a logging library opens every jar. Nothing may log until it has ended. */
  static CompletableFuture<?> startInBackground() {
    return CompletableFuture.runAsync(
        LoggerFactory::getILoggerFactory, work -> new Thread(work, "medallion-logs").start());
  }

  /** Keeps a few files of 10 MB. MEDALLION_LOG_LEVEL asks for more than warnings. */
  static void toFile(Path file) {
    LoggerContext context = (LoggerContext) LoggerFactory.getILoggerFactory();
    PatternLayout layout =
        new PatternLayout() {
          @Override
          public String doLayout(ILoggingEvent event) {
            return Terminal.safe(super.doLayout(event).replace("\t", "  ")) + "\n";
          }
        };
    layout.setContext(context);
    layout.setPattern("%d{ISO8601,UTC} %-5level [%thread] %logger{30}: %msg%n");
    layout.start();
    LayoutWrappingEncoder<ILoggingEvent> encoder = new LayoutWrappingEncoder<>();
    encoder.setLayout(layout);
    encoder.setCharset(UTF_8);

    RollingFileAppender<ILoggingEvent> appender = new RollingFileAppender<>();
    appender.setContext(context);
    appender.setFile(file.toString());
    appender.setEncoder(encoder);
    FixedWindowRollingPolicy rolling = new FixedWindowRollingPolicy();
    rolling.setContext(context);
    rolling.setParent(appender);
    rolling.setFileNamePattern(file.toString().replaceAll("[%()]", "\\\\$0") + ".%i");
    rolling.setMaxIndex(3);
    rolling.start();
    SizeBasedTriggeringPolicy<ILoggingEvent> bySize = new SizeBasedTriggeringPolicy<>();
    bySize.start();
    appender.setRollingPolicy(rolling);
    appender.setTriggeringPolicy(bySize);
    appender.start();

    context.getLogger(ROOT).addAppender(appender);
    context
        .getLogger(ROOT)
        .setLevel(Level.toLevel(System.getenv("MEDALLION_LOG_LEVEL"), Level.WARN));
  }
}
