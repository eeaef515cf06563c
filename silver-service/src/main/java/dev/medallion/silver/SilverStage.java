package dev.medallion.silver;

import static java.util.Objects.requireNonNull;

import dev.medallion.pipeline.SilverTable;
import dev.medallion.pipeline.TableName;
import dev.medallion.runtime.stream.Step;
import org.jspecify.annotations.Nullable;

/** Puts together the steps that one task runs, and the routes to those that other tasks run. */
final class SilverStage implements Step {
  static final String ROWS = "rows";
  static final String DEDUP = "dedup";
  static final String VERSIONS = "versions";

  private final Job job;
  private final String name;
  private final Output output;
  private final Programs programs;
  private final @Nullable Versions versions;
  private final @Nullable Dedup dedup;
  private final Union union;

  SilverStage(Job job, String name, boolean routed) {
    Space.checkVersion(job.context().state());
    this.job = job;
    this.name = name;
    OutputSchema schema = new OutputSchema(job);
    output = new Output(job, schema);
    programs = new Programs(job, schema);

    SilverTable.Versions kept = job.table().versions();
    if (kept == null) {
      versions = null;
    } else if (routed && !name.equals(VERSIONS)) {
      versions = new VersionsRoute(job.context());
    } else if (kept.keep() == SilverTable.Keep.LATEST) {
      versions = new Latest(job, output);
    } else {
      versions = new History(job, output, schema);
    }

    Verdicts verdicts = new Verdicts(job, output, versions);
    SilverTable.Dedup rule = job.table().dedup();
    if (rule == null || name.equals(VERSIONS)) {
      dedup = null;
    } else if (routed && name.equals(ROWS)) {
      dedup = new DedupRoute(job.context());
    } else if (job.inputsChange()) {
      dedup = new ChangingDedup(job, rule.within(), programs, verdicts);
    } else if (rule.within() != null) {
      dedup = new ExpiringDedup(job, rule.within(), verdicts);
    } else {
      dedup = new LastingDedup(job, verdicts);
    }
    union = new Union(job, programs, dedup, verdicts);
  }

  @Override
  public void start() {
    Space.markVersion(job.context().state());
    programs.start();
  }

  @Override
  public void accept(TableName from, byte[] record) {
    union.accept(from, record);
  }

  @Override
  public void receive(byte[] message) {
    if (name.equals(DEDUP)) {
      DedupRoute.deliver(message, programs, requireNonNull(dedup), union);
    } else {
      VersionsRoute.deliver(message, requireNonNull(versions));
    }
  }

  @Override
  public void flush() {
    if (dedup != null) {
      dedup.flush();
    }
    if (versions != null) {
      versions.flush();
    }
    output.flush();
  }

  @Override
  public void close() {
    programs.close();
    if (versions != null) {
      versions.close();
    }
    if (dedup != null) {
      dedup.close();
    }
  }
}
