package dev.medallion.cli;

import dev.medallion.cli.run.Run;
import dev.medallion.runtime.Notices;
import dev.medallion.runtime.http.WebServer;
import java.util.List;
import java.util.Locale;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The options with which an orchestrator watches a service. */
final class Monitoring {
  /** The values of --log-format. */
  enum LogFormat {
    TEXT,
    JSON;

    @Override
    public String toString() {
      return name().toLowerCase(Locale.ROOT);
    }
  }

  @Option(
      names = "--http-port",
      paramLabel = "PORT",
      description = "Serves /health, /ready and /metrics on this port.")
  private @Nullable Integer port;

  @Option(
      names = "--http-host",
      paramLabel = "HOST",
      description = "Where they listen. Default: ${DEFAULT-VALUE}.")
  private String host = "127.0.0.1";

  @Option(
      names = "--log-format",
      paramLabel = "FORMAT",
      description = "Of messages: ${COMPLETION-CANDIDATES}.")
  private LogFormat format = LogFormat.TEXT;

  void chooseLogFormat() {
    if (format == LogFormat.JSON) {
      Terminal.useJson();
    }
  }

  /** The server lasts as long as the process, and answers before Kafka has been reached. */
  void serve(Run run, Notices notices) {
    if (port == null) {
      return;
    }
    RunMetrics metrics = new RunMetrics(run);
    WebServer server =
        new WebServer(
            "--http-port",
            Addresses.of(host, port),
            request ->
                switch (request.getRequestURI().getPath()) {
                  case "/health" -> WebServer.Answer.text(200, "ok");
                  case "/ready" -> readiness(run);
                  case "/metrics" ->
                      new WebServer.Answer(200, RunMetrics.MEDIA_TYPE, metrics.scrape());
                  default -> WebServer.Answer.text(404, "There are /health, /ready and /metrics.");
                });
    notices.tell(Notices.Level.INFO, "/health, /ready and /metrics are at " + server.url() + ".");
  }

  private static WebServer.Answer readiness(Run run) {
    List<String> troubles = run.troubles();
    if (!troubles.isEmpty()) {
      return WebServer.Answer.text(503, Terminal.safe(String.join("\n", troubles)));
    }
    return run.isReady()
        ? WebServer.Answer.text(200, "ready")
        : WebServer.Answer.text(503, "starting");
  }
}
