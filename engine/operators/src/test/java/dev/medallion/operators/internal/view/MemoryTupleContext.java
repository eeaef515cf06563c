package dev.medallion.operators.internal.view;

import dev.medallion.operators.internal.state.KeyPrefix;
import dev.medallion.operators.internal.state.PrefixedStore;
import dev.medallion.operators.internal.tuple.TupleContext;
import dev.medallion.pipeline.Limits;
import dev.medallion.pipeline.expression.EvaluationException;
import dev.medallion.pipeline.expression.QueryCompiler;
import dev.medallion.pipeline.internal.syntax.Attribute;
import dev.medallion.runtime.stream.State;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.util.List;

/** The context of an operator that is tested alone, on whose rows no expression fails. */
record MemoryTupleContext(State state, boolean onlyAppends) implements TupleContext {
  @Override
  public PrefixedStore store() {
    return new PrefixedStore(state, KeyPrefix.QUERY_STEPS);
  }

  @Override
  public QueryCompiler compiler() {
    return new QueryCompiler(zone(), Limits.DEFAULT);
  }

  @Override
  public ZoneId zone() {
    return ZoneOffset.UTC;
  }

  @Override
  public boolean ownsEmptyKey() {
    return true;
  }

  @Override
  public void quarantine(
      List<Attribute> columns, Object[] row, long weight, EvaluationException cause) {
    throw cause;
  }
}
