package dev.medallion.silver;

import dev.medallion.pipeline.expression.EvaluationException;
import dev.medallion.pipeline.expression.Expression;
import dev.medallion.pipeline.plan.SilverPlan;
import dev.medallion.pipeline.plan.SilverPlan.Field;
import dev.medallion.runtime.meta.Counters;
import dev.medallion.runtime.meta.Quarantined;
import dev.medallion.schemas.Column;
import dev.medallion.schemas.MedallionException;
import dev.medallion.schemas.wire.Change;
import dev.medallion.schemas.wire.Envelope;
import dev.medallion.schemas.wire.RowCodec;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The table compiled for one schema of one input, positioned on one record. It only computes:
 * nothing here changes the state, the output or a counter.
 */
final class Program {
  private static final int BYTES_PER_SLOT = 512;

  /** The record, its values as text of two bytes a letter, and buffers that double as they grow. */
  private static final int COPIES_OF_A_RECORD = 8;

  private final Job job;
  private final Input input;
  private final int schemaId;
  private final SilverPlan.Branch branch;
  private final Slots row;
  private final RowHasher compared;
  private final Expectations expectations;
  private final @Nullable VersionMaker versions;
  private final RowWriter writer;
  private final Verdict filtered;
  private final Job.Counter dropped;

  private Envelope envelope = Envelope.PLAIN;
  private @Nullable EvaluationException failure;
  private int largestRecord;

  Program(
      Job job,
      Input input,
      SilverPlan.Branch branch,
      RowCodec records,
      RowCodec table,
      int orderEpoch) {
    this.job = job;
    this.input = input;
    this.branch = branch;
    schemaId = records.schemaId();
    row = new Slots(branch, records.schema(), job.zone());
    compared = new RowHasher(row, branch.compared(), job.zone());
    expectations = new Expectations(job, branch.checks());
    SilverPlan.Versioning versioning = branch.versioning();
    versions =
        versioning == null ? null : new VersionMaker(job, versioning, row, input, orderEpoch);
    writer = new RowWriter(row, branch.output(), table, job.zone());
    filtered = new Verdict.Removed(job.counter(Counters.FILTERED), List.of());
    dropped = job.counter(Counters.DROPPED);
  }

  void load(byte[] record) {
    largestRecord = Math.max(largestRecord, record.length);
    envelope = row.load(record);
    failure = null;
    try {
      row.derive(branch.conform());
    } catch (EvaluationException e) {
      failure = e;
    }
  }

  long heapBytes() {
    return (long) BYTES_PER_SLOT * branch.slots() + (long) COPIES_OF_A_RECORD * largestRecord;
  }

  Input input() {
    return input;
  }

  int schemaId() {
    return schemaId;
  }

  byte[] record() {
    return row.record();
  }

  Envelope envelope() {
    return envelope;
  }

  /** False when one of the input's own {@code columns} failed, which leaves nothing to compare. */
  boolean isUnited() {
    return failure == null;
  }

  /** Of the columns that {@code dedup} compares. */
  Fingerprint fingerprint() {
    return compared.hash();
  }

  /** In microseconds, for {@code dedup.within}; otherwise zero. */
  long ingestedAt() {
    Field field = branch.ingestedAt();
    return field != null && row.values[field.slot()] instanceof Long time ? time : 0;
  }

  /**
   * What {@code columns}, {@code where} and {@code expect} make of the row.
   *
   * @throws TableStop for an expectation with {@code else: fail}
   */
  Verdict judge(byte[] ticket) {
    if (failure != null) {
      return failed(asRead(), failure);
    }
    try {
      row.derive(branch.derive());
    } catch (EvaluationException e) {
      return failed(branch.united(), e);
    }
    try {
      Expression where = branch.where();
      return where == null || where.isTrue(row.values) ? checked(ticket) : filtered;
    } catch (EvaluationException e) {
      return failed(branch.refined(), e);
    }
  }

  private Verdict checked(byte[] ticket) {
    Expectations.Result result = expectations.tryOn(row.values);
    List<Job.Counter> counters = result.counters();
    return switch (result.action()) {
      case FAIL -> throw expectations.stop(result, setAside("", branch.refined(), null));
      case QUARANTINE ->
          new Verdict.SetAside(setAside(result.reason(), branch.refined(), null), counters);
      case DROP -> new Verdict.Removed(dropped, counters);
      case WARN -> kept(ticket, counters);
    };
  }

  private Verdict kept(byte[] ticket, List<Job.Counter> counters) {
    Envelope inserted = envelope.change() == Change.INSERT ? envelope : envelope.as(Change.INSERT);
    if (versions == null) {
      return new Verdict.Kept(writer.write(inserted), counters);
    }
    String nullKey = versions.nullKeyColumn();
    if (nullKey != null) {
      String detail = "key column " + nullKey + " is null";
      return new Verdict.SetAside(
          setAside(Quarantined.NULL_KEY, branch.refined(), detail), counters);
    }
    row.derive(branch.order());
    return new Verdict.Versioned(versions.make(inserted, writer.write(inserted), ticket), counters);
  }

  private Verdict failed(List<Field> fields, EvaluationException cause) {
    String detail = job.pipeline().secrets().hide(MedallionException.causeOf(cause));
    return new Verdict.SetAside(setAside(Quarantined.EXPRESSION_FAILED, fields, detail), List.of());
  }

  private Quarantined setAside(String reason, List<Field> fields, @Nullable String detail) {
    return Quarantined.of(
        reason, SilverPlan.schemaOf(fields), row.valuesOf(fields), job.zone(), detail);
  }

  private List<Field> asRead() {
    List<Field> fields = new ArrayList<>();
    for (Column column : branch.input().columns()) {
      fields.add(new Field(column.name(), column.type(), fields.size()));
    }
    return fields;
  }
}
