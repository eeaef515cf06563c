package dev.medallion.export;

import dev.medallion.pipeline.Export;
import dev.medallion.runtime.Deployment;
import dev.medallion.runtime.internal.ReportSequence;
import dev.medallion.runtime.meta.MetaRecords;
import dev.medallion.runtime.meta.Quarantined;
import dev.medallion.schemas.wire.Change;
import java.util.ArrayList;
import java.util.List;
import org.apache.kafka.clients.producer.ProducerRecord;

/** Sends the rows that a database has rejected to meta.quarantine. */
@FunctionalInterface
interface RejectReporter {
  /** A row may be sent twice. The quarantine drops the repeat by its sequence number. */
  record Report(ReportSequence sequence, Quarantined row) {}

  /** Returns once the reports are stored. */
  void send(Export export, List<Report> reports);

  static RejectReporter topicOf(Deployment deployment) {
    return (export, reports) -> {
      MetaRecords records = deployment.metaRecords();
      byte[] origin = deployment.topics().origin(export.table());
      List<ProducerRecord<byte[], byte[]>> marked = new ArrayList<>();
      for (Report report : reports) {
        ProducerRecord<byte[], byte[]> record =
            records.quarantine(export.toString(), origin, Change.INSERT, report.row());
        report.sequence().mark(record.headers());
        marked.add(record);
      }
      deployment.cluster().send("quarantine a rejected row", marked);
    };
  }
}
