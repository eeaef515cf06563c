package dev.medallion.cli;

import dev.medallion.cli.run.Run;
import dev.medallion.runtime.Notices;
import dev.medallion.runtime.http.WebServer;
import dev.medallion.runtime.kafka.Cluster;
import dev.medallion.runtime.kafka.KafkaFailure;
import java.util.List;
import org.apache.kafka.clients.admin.DescribeClusterOptions;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** The options with which an orchestrator watches a service. */
final class Monitoring {
  private static final int PROBE_MILLIS = 2000;

  @Option(
      names = "--http-port",
      paramLabel = "PORT",
      description = "Serves /health, /ready and /metrics on this port.")
  private @Nullable Integer port;

  @Option(
      names = "--http-host",
      paramLabel = "HOST",
      description = "Where /health, /ready and /metrics listen. Default: ${DEFAULT-VALUE}.")
  private String host = "127.0.0.1";

  @SuppressWarnings("UnusedVariable") // It acts as its option is parsed.
  @Mixin
  private LogOptions logs;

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
    if (!run.isReady()) {
      return WebServer.Answer.text(503, "starting");
    }
    // Kafka's clients retry silently while the cluster is down, so ask the cluster directly.
    Cluster cluster = run.deployment().orElseThrow().cluster();
    try {
      DescribeClusterOptions briefly = new DescribeClusterOptions().timeoutMs(PROBE_MILLIS);
      cluster.await("list the brokers", cluster.admin().describeCluster(briefly).nodes());
      return WebServer.Answer.text(200, "ready");
    } catch (KafkaFailure e) {
      return WebServer.Answer.text(
          503, Terminal.safe("Kafka at " + cluster.bootstrap() + " does not answer."));
    }
  }
}
