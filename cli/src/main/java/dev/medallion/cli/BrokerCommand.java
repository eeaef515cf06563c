package dev.medallion.cli;

import dev.medallion.cli.run.StateFolder;
import dev.medallion.cli.run.WindowsWarning;
import dev.medallion.embedded.EmbeddedBroker;
import dev.medallion.pipeline.PipelineException;
import dev.medallion.runtime.Notices;
import java.net.InetAddress;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(name = "broker", description = "Serves a single-node Kafka broker, until Ctrl-C.")
final class BrokerCommand implements Callable<Integer> {
  @Option(
      names = "--state",
      paramLabel = "FOLDER",
      description = "For its data. Default: ${DEFAULT-VALUE}.")
  private Path folder = Path.of(".medallion-broker");

  @Option(names = "--host", description = "Where it listens. Default: ${DEFAULT-VALUE}.")
  private String host = "127.0.0.1";

  @Option(names = "--port", description = "0 takes a free one. Default: ${DEFAULT-VALUE}.")
  private int port = 9092;

  @Option(
      names = "--advertise",
      paramLabel = "HOST",
      description = "The name that clients reach it by, where that is not --host.")
  private @Nullable String advertised;

  @Option(
      names = "--property",
      paramLabel = "KEY=VALUE",
      description = "Any broker property. Its listener is named CLIENT.")
  private Map<String, String> properties = new HashMap<>();

  @SuppressWarnings("UnusedVariable") // It acts as its option is parsed.
  @Mixin
  private LogOptions logs;

  @Override
  public Integer call() {
    InetAddress listening = Addresses.of(host, port).getAddress();
    if (advertised == null && listening != null && listening.isAnyLocalAddress()) {
      throw new PipelineException(
          "With --host " + host + ", give --advertise the name that clients use.");
    }
    Terminal.hideSecretProperties(properties);
    CompletableFuture<Void> stopped = Interrupts.next();
    try (StateFolder state = StateFolder.take(folder.toAbsolutePath(), "broker")) {
      Logs.toFile(state.log());
      WindowsWarning.beforeBrokerStarts(Terminal::tell);
      EmbeddedBroker.beforeFatalExit(
          () ->
              Terminal.tell(
                  Notices.Level.ERROR, "The broker stopped. " + state.log() + " has the cause."));
      EmbeddedBroker.Address address =
          new EmbeddedBroker.Address(host, port, Objects.requireNonNullElse(advertised, host));
      try (EmbeddedBroker broker = EmbeddedBroker.start(state.broker(), address, properties)) {
        Terminal.tell(
            Notices.Level.INFO,
            "Kafka is listening at " + broker.bootstrap() + ". Ctrl-C stops it.");
        stopped.join();
      }
    }
    return Exit.DONE;
  }
}
