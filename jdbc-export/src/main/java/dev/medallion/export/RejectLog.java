package dev.medallion.export;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.databind.ObjectMapper;
import dev.medallion.pipeline.Export;
import dev.medallion.runtime.Notices;
import dev.medallion.runtime.internal.MemoryBudget;
import dev.medallion.runtime.internal.ReportSequence;
import dev.medallion.runtime.meta.Quarantined;
import dev.medallion.schemas.Column;
import dev.medallion.schemas.ColumnType;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;

/**
 * The table medallion_rejects. A rejected row is numbered and logged in the transaction that leaves
 * it out, and sent to the quarantine afterwards, which knows a repeat by its number. Then only its
 * digest stays here. The bookmark's format version covers this table too.
 */
final class RejectLog {
  private static final ObjectMapper JSON = new ObjectMapper();
  private static final int PAGE_ROWS = 1000;
  private static final long PAGE_BYTES = 8 << 20;

  /** The objects of one report, without their text. */
  private static final int REPORT_BYTES = 400;

  private static final List<Column> COLUMNS =
      List.of(
          new Column("export_id", ColumnType.STRING),
          new Column("serial", ColumnType.LONG),
          new Column("digest", ColumnType.STRING),
          new Column("unsent", ColumnType.STRING));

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

  static String encode(Quarantined row) {
    return JSON.valueToTree(row).toString();
  }

  /** The report is {@link #encode encoded}. */
  void add(String id, long number, String digest, String report) throws SQLException {
    List<String> names = COLUMNS.stream().map(column -> session.name(column.name())).toList();
    session.update(session.insertInto(table, names), id, number, digest, report);
  }

  /** How often each row has been logged whose digest starts with these digits. */
  Map<String, Long> digests(String id, String start) throws SQLException {
    String digest = session.name("digest");
    String sql = "select %s from %s%s and %s like ?".formatted(digest, table, mine, digest);
    return session.query(sql, row -> row.getString(1), id, start + "%").stream()
        .collect(Collectors.groupingBy(each -> each, HashMap::new, Collectors.counting()));
  }

  void forget(String id) throws SQLException {
    session.update("delete from " + table + mine, id);
  }

  /** Sends what has not been sent, be it from this run or from one that was killed. */
  void report(String id, Export export, ExportContext context) throws SQLException {
    MemoryBudget.Allowance allowance = context.memory().allow(PAGE_BYTES);
    String example = null;
    long count = 0;
    try {
      for (List<RejectReporter.Report> page = nextUnsent(id, allowance);
          !page.isEmpty();
          page = nextUnsent(id, allowance)) {
        context.reporter().send(export, page);
        session.update(
            "update %s set %s = null%s and %s between ? and ?"
                .formatted(table, unsent, mine, serial),
            id,
            page.get(0).sequence().offset(),
            page.get(page.size() - 1).sequence().offset());
        example = example == null ? page.get(0).row().detail() : example;
        count += page.size();
      }
    } finally {
      allowance.clear();
    }
    if (count > 0) {
      context
          .notices()
          .tell(
              Notices.Level.WARN,
              "%s: %s rejected %s, now in meta.quarantine. The first cause: %s."
                  .formatted(
                      export, export.into(), count == 1 ? "1 row" : count + " rows", example));
    }
  }

  /** Each report is fetched alone, since a driver holds a whole result however large its rows. */
  private List<RejectReporter.Report> nextUnsent(String id, MemoryBudget.Allowance allowance)
      throws SQLException {
    String waiting = "from %s%s and %s is not null".formatted(table, mine, unsent);
    String numbers = "select %s %s order by 1".formatted(serial, waiting);
    String one = "select %s %s and %s = ?".formatted(unsent, waiting, serial);
    List<RejectReporter.Report> page = new ArrayList<>();
    allowance.clear();
    for (long number : session.first(PAGE_ROWS, numbers, row -> row.getLong(1), id)) {
      for (String text : session.query(one, row -> row.getString(1), id, number)) {
        page.add(
            new RejectReporter.Report(new ReportSequence(id + "/0", number), decode(number, text)));
        allowance.add(REPORT_BYTES + 2L * text.length());
      }
      if (allowance.isFull()) {
        break;
      }
    }
    return page;
  }

  private static Quarantined decode(long number, String text) throws SQLException {
    try {
      return JSON.readValue(text, Quarantined.class);
    } catch (JsonProcessingException e) {
      throw new SQLException("row " + number + " of medallion_rejects is damaged; delete it", e);
    }
  }
}
