package dev.medallion.cli.run;

import dev.medallion.embedded.EmbeddedBroker;
import dev.medallion.pipeline.KafkaSettings;
import dev.medallion.pipeline.Pipeline;
import dev.medallion.runtime.Notices;
import dev.medallion.runtime.catalog.Topics;
import dev.medallion.runtime.kafka.Cluster;
import dev.medallion.runtime.kafka.TopicRegistry;
import dev.medallion.runtime.meta.MetaTables;
import dev.medallion.schemas.registry.RestRegistry;
import dev.medallion.schemas.registry.RowSchemas;
import dev.medallion.schemas.registry.SchemaRegistry;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.Map;

/** The pipeline's cluster and registry: those that it names, or else embedded ones. */
public final class Connection implements AutoCloseable {
  private final Deque<Runnable> closers = new ArrayDeque<>();
  private final Cluster cluster;
  private final SchemaRegistry registry;

  public Connection(Pipeline pipeline, StateFolder state, Notices notices) {
    KafkaSettings kafka = pipeline.kafka();
    try {
      cluster =
          kafka.bootstrap() == null
              ? startEmbedded(pipeline, state, notices)
              : connect(kafka.bootstrap(), kafka.properties(), kafka);
      registry = kafka.registry() == null ? inTopic(cluster) : reach(kafka.registry(), pipeline);
    } catch (RuntimeException e) {
      close();
      throw e;
    }
  }

  public Cluster cluster() {
    return cluster;
  }

  public SchemaRegistry registry() {
    return registry;
  }

  @Override
  public void close() {
    while (!closers.isEmpty()) {
      closers.pop().run();
    }
  }

  private SchemaRegistry inTopic(Cluster connected) {
    TopicRegistry inTopic = new TopicRegistry(connected);
    closers.push(inTopic::close);
    return inTopic;
  }

  private static SchemaRegistry reach(String url, Pipeline pipeline) {
    SchemaRegistry remote =
        new RestRegistry(url, pipeline.kafka().registryAuth(), Cluster.PATIENCE);
    // Any question shows a wrong address or password now, in one line. The user's rights may end
    // at the subjects that start with the pipeline's name.
    remote.latest(RowSchemas.subject(Topics.planned(pipeline).of(MetaTables.EVENTS)));
    return remote;
  }

  private Cluster connect(String bootstrap, Map<String, String> properties, KafkaSettings kafka) {
    Cluster connected = new Cluster(bootstrap, properties, kafka.topicProperties());
    closers.push(connected::close);
    return connected;
  }

  private Cluster startEmbedded(Pipeline pipeline, StateFolder state, Notices notices) {
    KafkaSettings kafka = pipeline.kafka();
    WindowsWarning.beforeBrokerStarts(notices);
    EmbeddedBroker.beforeFatalExit(
        () ->
            notices.tell(
                Notices.Level.ERROR,
                ("The embedded broker stopped, most likely because the disk of %s is full or cannot"
                        + " be written. Nothing is lost: mend that and run again. %s has the cause.")
                    .formatted(state.path(), state.log())));
    boolean ranBefore = state.hasBroker();
    EmbeddedBroker broker = EmbeddedBroker.start(state.broker(), kafka.topicProperties());
    closers.push(broker::close);
    Map<String, String> properties =
        EmbeddedClients.properties(kafka, pipeline.tablesAndTests().size());
    Cluster embedded = connect(broker.bootstrap(), properties, kafka);
    if (ranBefore) {
      EmbeddedClients.evictEarlierClients(embedded);
    }
    return embedded;
  }
}
