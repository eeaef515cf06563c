package dev.medallion.operators.internal.versions;

import dev.medallion.operators.internal.binding.StoredTypes;
import dev.medallion.operators.internal.core.Exchange;
import dev.medallion.operators.internal.core.Operator;
import dev.medallion.operators.internal.core.OperatorContext;
import dev.medallion.operators.internal.core.OperatorFactory;
import dev.medallion.operators.internal.core.Parallelism;
import dev.medallion.operators.internal.core.Receiver;
import dev.medallion.operators.internal.row.RowVersion;
import dev.medallion.operators.internal.state.Bytes;
import dev.medallion.pipeline.plan.internal.BoundPlan;
import dev.medallion.pipeline.plan.internal.Field;
import dev.medallion.pipeline.plan.internal.PlanNode;
import dev.medallion.pipeline.plan.internal.Scan;
import dev.medallion.pipeline.plan.internal.Versioning;
import dev.medallion.runtime.stream.StepContext;
import dev.medallion.schemas.wire.AvroInput;
import dev.medallion.schemas.wire.Change;
import java.util.Optional;
import java.util.function.BiConsumer;
import java.util.function.Supplier;
import java.util.stream.Stream;

/** With several partitions, versions go to the task of their key in a stage of their own. */
public abstract class VersionsFactory implements OperatorFactory {
  private static final String NAME = "versions";

  private final PlanNode node;
  private final Versioning versioning;
  private final Parallelism parallelism;

  protected VersionsFactory(PlanNode node, Versioning versioning, Parallelism parallelism) {
    this.node = node;
    this.versioning = versioning;
    this.parallelism = parallelism;
  }

  /** What kind of state it keeps, in a few words that are stored. */
  protected abstract String stateKind();

  protected abstract VersionStore versions(OperatorContext context);

  @Override
  public final Optional<String> stage() {
    return parallelism.partitions() > 1 ? Optional.of(NAME) : Optional.empty();
  }

  @Override
  public final Operator create(OperatorContext context, Supplier<Operator> next) {
    context.account().sendVersionsTo(stage().isPresent() ? sender(context) : open(context)::apply);
    return new VersionOperator(node, versioning, context);
  }

  @Override
  public final Receiver createReceiver(OperatorContext context, Supplier<Operator> next) {
    VersionStore versions = open(context);
    return message -> {
      AvroInput in = Bytes.read(message);
      Change change = Exchange.readChange(in);
      RowVersion version = RowVersion.read(in);
      in.end();
      versions.apply(change, version);
    };
  }

  @Override
  public final void checkSchema(Scan scan, BoundPlan plan, StoredTypes types, StepContext context) {
    Versioning.Bound bound = versioning.in(node, plan);
    Stream.concat(bound.key().stream(), bound.content().stream())
        .forEach(
            field ->
                types.check("version " + field.name(), field.declared(), StoredTypes.Use.EQUALITY));
    Field order = bound.order();
    if (order != null) {
      types.check(
          "order " + OrderEpoch.of(context.state()), order.declared(), StoredTypes.Use.ORDER);
    }
  }

  private static BiConsumer<Change, RowVersion> sender(OperatorContext context) {
    Exchange exchange = new Exchange(context, NAME);
    return (change, version) -> {
      version.write(exchange.begin(change));
      exchange.send(version.key());
    };
  }

  private VersionStore open(OperatorContext context) {
    context.keepsState(NAME, stateKind());
    return context.manage(versions(context));
  }
}
