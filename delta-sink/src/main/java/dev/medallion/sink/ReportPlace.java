package dev.medallion.sink;

import dev.medallion.runtime.internal.ReportSequence;
import org.apache.kafka.common.header.Headers;

/**
 * The sequence number of a report to meta.quarantine.
 *
 * @deprecated Only Medallion itself sends such reports.
 */
@Deprecated
public record ReportPlace(String partition, long offset) {
  public void mark(Headers headers) {
    new ReportSequence(partition, offset).mark(headers);
  }
}
