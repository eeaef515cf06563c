package dev.medallion.sink.export;

import dev.medallion.pipeline.Export;
import dev.medallion.runtime.Deployment;
import dev.medallion.runtime.meta.MetaRecords;
import dev.medallion.runtime.meta.Quarantined;
import dev.medallion.schemas.wire.Change;
import dev.medallion.sink.ReportPlace;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Future;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerRecord;

/** Where rejected rows go. */
@FunctionalInterface
interface Quarantine {
  /** A row may be sent twice. The quarantine knows a repeat by its place. */
  record Report(ReportPlace place, Quarantined row) {}

  /** Returns once the reports are stored. */
  void send(Export export, List<Report> reports);

  static Quarantine topicOf(Deployment deployment) {
    return (export, reports) -> {
      MetaRecords records = deployment.metaRecords();
      byte[] origin = deployment.topics().origin(export.table());
      KafkaProducer<byte[], byte[]> producer =
          deployment.cluster().producer(Map.of("linger.ms", 0));
      try {
        List<Future<?>> sent = new ArrayList<>();
        for (Report report : reports) {
          ProducerRecord<byte[], byte[]> record =
              records.quarantine(export.toString(), origin, Change.INSERT, report.row());
          report.place().mark(record.headers());
          sent.add(producer.send(record));
        }
        sent.forEach(each -> deployment.cluster().await("quarantine a rejected row", each));
      } finally {
        producer.close(Duration.ZERO);
      }
    };
  }
}
