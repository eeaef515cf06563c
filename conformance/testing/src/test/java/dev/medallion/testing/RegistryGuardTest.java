package dev.medallion.testing;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.medallion.pipeline.Pipeline;
import dev.medallion.pipeline.TableName;
import dev.medallion.runtime.Deployment;
import dev.medallion.runtime.catalog.Revision;
import dev.medallion.runtime.kafka.Cluster;
import dev.medallion.runtime.kafka.Waiting;
import dev.medallion.runtime.provision.Provisioner;
import dev.medallion.runtime.provision.TopicRemoval;
import dev.medallion.schemas.Column;
import dev.medallion.schemas.ColumnType;
import dev.medallion.schemas.RowSchema;
import dev.medallion.schemas.registry.MemoryRegistry;
import dev.medallion.schemas.registry.RegistryMismatch;
import dev.medallion.schemas.registry.RowSchemas;
import dev.medallion.schemas.registry.SchemaId;
import dev.medallion.schemas.registry.SchemaRegistry;
import dev.medallion.schemas.wire.CorruptRecordException;
import dev.medallion.schemas.wire.Envelope;
import dev.medallion.schemas.wire.RowCodec;
import java.nio.file.Path;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Stream;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.junit.jupiter.api.Test;

class RegistryGuardTest {
  private static final AtomicInteger PIPELINES = new AtomicInteger();
  private static final RowSchema WORDS = RowSchema.of(new Column("word", ColumnType.STRING));
  private static final RowSchema NAMES = RowSchema.of(new Column("name", ColumnType.STRING));
  private static final RowSchema NUMBERS = RowSchema.of(new Column("n", ColumnType.DOUBLE));

  private final Cluster cluster = TestCluster.shared().cluster();
  private final Pipeline pipeline =
      CountingStep.pipeline("guarded" + PIPELINES.incrementAndGet(), Path.of("."));
  private final TableName words = pipeline.named("bronze.words").name();
  private final String topic = pipeline.name() + ".bronze.words";
  private final MemoryRegistry ours = new MemoryRegistry();

  /** One address, behind which the registry can be exchanged. */
  private static final class Address implements SchemaRegistry {
    private SchemaRegistry behind;

    Address(SchemaRegistry behind) {
      this.behind = behind;
    }

    @Override
    public int register(String subject, String schema) {
      return behind.register(subject, schema);
    }

    @Override
    public Optional<String> byId(int id) {
      return behind.byId(id);
    }

    @Override
    public Optional<String> latest(String subject) {
      return behind.latest(subject);
    }

    @Override
    public void delete(String subject) {
      behind.delete(subject);
    }
  }

  @Test
  void emptyRegistryOrOneWithOtherSchemasStartsNoReplay() {
    open(ours).schemas().register(topic, WORDS);
    Revision replay = new Revision(Set.of(words), false);

    assertThatThrownBy(() -> open(new MemoryRegistry(), replay))
        .isInstanceOf(RegistryMismatch.class)
        .hasMessageContainingAll("it has no schema 1", topic, "kafka.registry", "reset --yes");
    assertThatThrownBy(() -> open(holding(topic, NAMES), replay))
        .hasMessageContaining("its schema 1 is not the one");
    assertThat(open(ours).topics().generation(words)).isEqualTo(1);
  }

  @Test
  void copyOfTheRegistryIsAcceptedInAnySpellingButAnOlderBackupIsNot() {
    Deployment first = open(ours);
    first.schemas().register(topic, WORDS);
    MemoryRegistry copy = new MemoryRegistry();
    copy.register(RowSchemas.subject(topic), ours.byId(1).orElseThrow().replace(",", ", "));
    assertThat(open(copy).schemas().codec(1).schema()).isEqualTo(WORDS);

    first.schemas().register(topic, NAMES);
    assertThatThrownBy(() -> open(copy)).hasMessageContaining("it has no schema 2");
  }

  @Test
  void registryThatIsExchangedUnderAServiceIsNeitherBelievedNorWritten() {
    Address address = new Address(ours);
    Deployment writer = open(address);
    Deployment reader = open(address);
    Deployment source = open(address);
    writer.schemas().register(topic, WORDS);
    assertThatThrownBy(() -> source.schemas().codec(99)).isInstanceOf(CorruptRecordException.class);
    MemoryRegistry other = holding("theirs", NAMES);
    address.behind = other;

    assertThatThrownBy(() -> reader.schemas().codec(1)).isInstanceOf(RegistryMismatch.class);
    assertThatThrownBy(() -> source.schemas().registry().writerSchema(new SchemaId.Serial(99)))
        .isInstanceOf(RegistryMismatch.class);
    assertThatThrownBy(() -> writer.schemas().register(topic, NUMBERS))
        .isInstanceOf(RegistryMismatch.class);
    assertThat(other.subjects()).containsExactly("theirs-value");
  }

  @Test
  void topicsWhoseIdsWereNeverWrittenDownTellTheirRegistryByTheirRecords() {
    new Provisioner(pipeline, cluster).provision(Revision.STRICT);
    RowCodec codec = new RowSchemas(ours).register(topic, WORDS);
    try (KafkaProducer<byte[], byte[]> service =
            cluster.producer(Map.of("transactional.id", topic));
        KafkaProducer<byte[], byte[]> stranger = cluster.producer(Map.of())) {
      service.initTransactions();
      service.beginTransaction();
      send(service, codec, 1);
      service.commitTransaction();
      send(stranger, new RowCodec(99, WORDS), 40);
    }

    assertThatThrownBy(() -> open(new MemoryRegistry())).hasMessageContaining("no schema 1,");
    assertThatThrownBy(() -> open(holding(topic, NUMBERS))).isInstanceOf(RegistryMismatch.class);
    assertThatThrownBy(() -> open(holding("theirs", NAMES))).isInstanceOf(RegistryMismatch.class);
    assertThatThrownBy(() -> open(ours).schemas().codec(99))
        .isInstanceOf(CorruptRecordException.class);
    assertThatThrownBy(() -> open(holding(topic, NAMES))).isInstanceOf(RegistryMismatch.class);
  }

  @Test
  void schemasOfAReplacedGenerationMayBePurged() {
    open(ours).schemas().register(topic, WORDS);
    Deployment replayed = open(ours, new Revision(Set.of(words), false));
    new TopicRemoval(pipeline.name(), cluster, replayed.schemas().registry())
        .removeRetired(replayed.topics());

    assertThat(open(new MemoryRegistry()).topics().generation(words)).isEqualTo(2);
  }

  @Test
  void resetIsAWayOutAndLeavesTheOtherRegistryAlone() {
    open(ours).schemas().register(topic, WORDS);
    MemoryRegistry other = holding(topic, NAMES);

    new TopicRemoval(pipeline.name(), cluster, other).removeAll();

    Waiting.until(
        "the deletion",
        Cluster.PATIENCE,
        () -> !cluster.topicIds().containsKey(pipeline.name() + ".catalog"));
    assertThat(other.subjects()).containsExactly(topic + "-value");
    assertThat(open(other).schemas().register(topic, WORDS).schemaId()).isEqualTo(2);
  }

  private void send(KafkaProducer<byte[], byte[]> producer, RowCodec codec, int count) {
    byte[] row = codec.encode(Envelope.PLAIN, new Object[] {"a"});
    Stream.generate(() -> producer.send(new ProducerRecord<>(topic, row)))
        .limit(count)
        .toList()
        .forEach(sent -> cluster.await("send", sent));
  }

  private static MemoryRegistry holding(String topic, RowSchema schema) {
    MemoryRegistry registry = new MemoryRegistry();
    new RowSchemas(registry).register(topic, schema);
    return registry;
  }

  private Deployment open(SchemaRegistry registry) {
    return open(registry, Revision.STRICT);
  }

  private Deployment open(SchemaRegistry registry, Revision revision) {
    return Deployment.open(pipeline, cluster, registry, revision, (level, message) -> {});
  }
}
