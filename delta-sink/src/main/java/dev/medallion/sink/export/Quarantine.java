package dev.medallion.sink.export;

import dev.medallion.pipeline.Export;
import dev.medallion.runtime.Deployment;
import dev.medallion.runtime.meta.MetaRecords;
import dev.medallion.runtime.meta.Quarantined;
import dev.medallion.schemas.wire.Change;
import dev.medallion.sink.ReportPlace;
import java.util.ArrayList;
import java.util.List;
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
      List<ProducerRecord<byte[], byte[]>> marked = new ArrayList<>();
      for (Report report : reports) {
        ProducerRecord<byte[], byte[]> record =
            records.quarantine(export.toString(), origin, Change.INSERT, report.row());
        report.place().mark(record.headers());
        marked.add(record);
      }
      deployment.cluster().send("quarantine a rejected row", marked);
    };
  }
}
