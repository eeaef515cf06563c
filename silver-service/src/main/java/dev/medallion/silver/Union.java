package dev.medallion.silver;

import dev.medallion.pipeline.TableName;
import dev.medallion.runtime.stream.TableStop;
import dev.medallion.schemas.wire.AvroInput;
import dev.medallion.schemas.wire.Change;
import dev.medallion.schemas.wire.CorruptRecordException;
import dev.medallion.schemas.wire.SortedKeys;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** The first step: takes each record through every entry of {@code from} that names its table. */
final class Union {
  private final Programs programs;
  private final @Nullable Dedup dedup;
  private final Verdicts verdicts;
  private final boolean issuesTickets;
  private final Tickets tickets;
  private final Shelf held;
  private final Map<TableName, List<Input>> inputs;
  private final AvroInput in = new AvroInput();

  Union(Job job, Programs programs, @Nullable Dedup dedup, Verdicts verdicts) {
    this.programs = programs;
    this.dedup = dedup;
    this.verdicts = verdicts;
    this.tickets = new Tickets(job);
    this.issuesTickets = job.inputsChange();
    this.held = job.shelf(Space.HELD_RECORD);
    this.inputs = programs.inputs().stream().collect(Collectors.groupingBy(Input::table));
  }

  void accept(TableName from, byte[] record) {
    List<Input> entries = inputs.get(from);
    if (entries == null) {
      // A stop held it, and the definition has changed since.
      throw new CorruptRecordException("it is from a table that this one no longer reads");
    }
    if (entries.size() == 1) {
      accept(entries.get(0), record);
      return;
    }
    // A stop leaves the rows of the earlier entries in the table, so the next try goes on from it.
    byte[] key = Fingerprint.of(record).toBytes();
    byte[] stoppedAt = held.take(key);
    int next = stoppedAt == null ? 0 : (int) SortedKeys.fromSortable(stoppedAt, 0);
    try {
      for (; next < entries.size(); next++) {
        accept(entries.get(next), record);
      }
    } catch (TableStop stop) {
      held.put(key, SortedKeys.sortable(next));
      throw stop;
    }
  }

  /** Hands a row to the next step. */
  void pass(Program row, byte[] ticket) {
    if (dedup != null && row.isUnited()) {
      dedup.add(row, ticket);
    } else {
      verdicts.carryOut(row.envelope().change(), row.judge(ticket), ticket);
    }
  }

  private void accept(Input input, byte[] record) {
    Change change = in.begin(record).change();
    if (!change.adds()) {
      takeBack(input, record, change);
    } else if (!issuesTickets) {
      pass(programs.load(input, record), Bytes.NONE);
    } else {
      Program row = programs.load(input, record);
      byte[] ticket = tickets.next(input, record);
      byte[] place =
          dedup != null && row.isUnited() ? ChangingDedup.place(row, ticket) : Bytes.NONE;
      pass(row, ticket);
      tickets.issue(ticket, place);
    }
  }

  private void takeBack(Input input, byte[] record, Change change) {
    Shelf.Entry ticket = tickets.find(input, record);
    if (ticket == null) {
      throw new CorruptRecordException("it takes back a row that this table does not know");
    }
    if (dedup != null && ticket.value().length > 0) {
      dedup.remove(change, ticket.value());
    } else {
      verdicts.undo(change, ticket.key());
    }
    tickets.cancel(ticket.key());
  }
}
