package dev.medallion.silver;

import dev.medallion.runtime.stream.StepContext;
import dev.medallion.schemas.wire.AvroInput;
import dev.medallion.schemas.wire.AvroOutput;
import dev.medallion.schemas.wire.Change;

/** Sends each version to the task that has its key. */
final class VersionsRoute implements Versions {
  private final StepContext context;
  private final AvroOutput out = new AvroOutput();

  VersionsRoute(StepContext context) {
    this.context = context;
  }

  /** The other end: hands a message to that task's own step. */
  static void deliver(byte[] message, Versions versions) {
    AvroInput in = new AvroInput();
    Change change = Messages.readHeader(in, message);
    Version version = Version.read(in);
    in.end();
    versions.apply(change, version);
  }

  @Override
  public void apply(Change change, Version version) {
    Messages.writeHeader(out, change);
    version.writeTo(out);
    context.send(SilverStage.VERSIONS, version.key(), out.toByteArray());
  }
}
