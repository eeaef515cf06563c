package dev.medallion.sink.export;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.databind.ObjectMapper;
import dev.medallion.pipeline.Export;
import dev.medallion.runtime.Deployment;
import dev.medallion.runtime.Notices;
import dev.medallion.runtime.meta.MetaRecords;
import dev.medallion.runtime.meta.Quarantined;
import dev.medallion.schemas.Column;
import dev.medallion.schemas.ColumnType;
import dev.medallion.schemas.wire.Change;
import dev.medallion.sink.ReportPlace;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Future;
import java.util.stream.Collectors;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerRecord;

/**
 * The table medallion_rejects. A rejected row is numbered and logged in the transaction that leaves
 * it out, and sent to the quarantine afterwards, which knows a repeat by its number. Then only its
 * digest stays here. The bookmark's format version covers this table too.
 */
final class RejectLog {
  private static final ObjectMapper JSON = new ObjectMapper();
  private static final int PAGE = 1000;
  private static final List<Column> COLUMNS =
      List.of(
          new Column("export_id", ColumnType.STRING),
          new Column("serial", ColumnType.LONG),
          new Column("digest", ColumnType.STRING),
          new Column("unsent", ColumnType.STRING));

  private record Unsent(long serial, Quarantined row) {}

  private final Session session;
  private final String table;
  private final String mine;
  private final String serial;
  private final String unsent;

  RejectLog(Session session, Namespace namespace) throws SQLException {
    this.session = session;
    this.table = namespace.ensure("medallion_rejects", COLUMNS, 2);
    this.mine = " where " + session.name("export_id") + " = ?";
    this.serial = session.name("serial");
    this.unsent = session.name("unsent");
  }

  void add(String id, long number, String digest, Quarantined row) throws SQLException {
    List<String> names = COLUMNS.stream().map(column -> session.name(column.name())).toList();
    session.update(
        session.insertInto(table, names), id, number, digest, JSON.valueToTree(row).toString());
  }

  /** How often each row has been logged. */
  Map<String, Long> digests(String id) throws SQLException {
    String sql = "select " + session.name("digest") + " from " + table + mine;
    return session.query(sql, row -> row.getString(1), id).stream()
        .collect(Collectors.groupingBy(digest -> digest, HashMap::new, Collectors.counting()));
  }

  void forget(String id) throws SQLException {
    session.update("delete from " + table + mine, id);
  }

  /** Sends what has not been sent, be it from this run or from one that was killed. */
  void report(String id, Export export, Deployment deployment) throws SQLException {
    List<Unsent> page = nextUnsent(id);
    if (page.isEmpty()) {
      return;
    }
    String example = page.get(0).row().detail();
    long count = 0;
    MetaRecords records = deployment.metaRecords();
    byte[] origin = deployment.topics().origin(export.table());
    KafkaProducer<byte[], byte[]> producer = deployment.cluster().producer(Map.of("linger.ms", 0));
    try {
      for (; !page.isEmpty(); page = nextUnsent(id)) {
        List<Future<?>> sent = new ArrayList<>();
        for (Unsent each : page) {
          ProducerRecord<byte[], byte[]> record =
              records.quarantine(export.toString(), origin, Change.INSERT, each.row());
          new ReportPlace(id + "/0", each.serial()).mark(record.headers());
          sent.add(producer.send(record));
        }
        sent.forEach(each -> deployment.cluster().await("quarantine a rejected row", each));
        session.update(
            "update %s set %s = null%s and %s between ? and ?"
                .formatted(table, unsent, mine, serial),
            id,
            page.get(0).serial(),
            page.get(page.size() - 1).serial());
        count += page.size();
      }
    } finally {
      producer.close(Duration.ZERO);
    }
    deployment
        .notices()
        .tell(
            Notices.Level.WARN,
            "%s: %s rejected %s, now in meta.quarantine. The first cause: %s."
                .formatted(export, export.into(), count == 1 ? "1 row" : count + " rows", example));
  }

  private List<Unsent> nextUnsent(String id) throws SQLException {
    String sql =
        "select %s, %s from %s%s and %s is not null order by 1"
            .formatted(serial, unsent, table, mine, unsent);
    return session.first(PAGE, sql, RejectLog::parse, id);
  }

  private static Unsent parse(ResultSet row) throws SQLException {
    try {
      return new Unsent(row.getLong(1), JSON.readValue(row.getString(2), Quarantined.class));
    } catch (JsonProcessingException e) {
      throw new SQLException(
          "row " + row.getLong(1) + " of medallion_rejects is damaged; delete it", e);
    }
  }
}
