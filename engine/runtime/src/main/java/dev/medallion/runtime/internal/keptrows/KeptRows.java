package dev.medallion.runtime.internal.keptrows;

import static java.util.Objects.requireNonNull;

import dev.medallion.pipeline.BronzeTable;
import dev.medallion.pipeline.Pipeline;
import dev.medallion.pipeline.PipelineException;
import dev.medallion.pipeline.TableDefinition;
import dev.medallion.pipeline.TableName;
import dev.medallion.runtime.catalog.Catalog;
import dev.medallion.schemas.RowSchema;
import java.util.Collection;
import java.util.Collections;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * Refuses a revision under which a table would keep its old rows and be wrong. A table need not
 * have changed itself: its input may start to take rows back, or hand it a column of another type.
 */
public final class KeptRows {
  /** The first version of the catalog that notes what earlier generations read. */
  private static final int FIRST_WITH_PAST_INPUTS = 3;

  private final Pipeline pipeline;
  private final Catalog before;
  private final Catalog revised;
  private final StoredTables stored;
  private final Map<String, Outline> recovered = new HashMap<>();

  private KeptRows(Pipeline pipeline, Catalog before, Catalog revised, StoredTables stored) {
    this.pipeline = pipeline;
    this.before = before;
    this.revised = revised;
    this.stored = stored;
  }

  /**
   * The revised catalog, with the outline of each of its tables.
   *
   * @throws PipelineException when a table would be wrong if it kept its old rows
   */
  public static Catalog check(
      Pipeline pipeline, Catalog before, Catalog revised, StoredTables stored) {
    return new KeptRows(pipeline, before, revised, stored).check();
  }

  private Catalog check() {
    List<TableName> changed =
        pipeline.tables().stream()
            .filter(table -> isKept(table.name()) && differs(table))
            .map(TableDefinition::name)
            .toList();
    Map<String, Catalog.Entry> entries = new HashMap<>(revised.tables());
    for (TableDefinition table : pipeline.tables()) {
      Catalog.Entry entry = revised.entry(table.name());
      Outline outline = Outlines.of(table, pipeline);
      if (isKept(table.name())) {
        outline = checkOutline(table, outline, changed);
      }
      entries.put(
          Catalog.key(table.name()),
          entry.describedBy(
              entry.fingerprint(),
              entry.inputs(),
              outline.with(Outline.PAST_INPUT, pastInputs(table)).facts()));
    }
    if (!changed.isEmpty()) {
      checkColumns(changed);
    }
    return new Catalog(revised.version(), revised.replays(), entries, revised.amendments());
  }

  private Map<String, String> pastInputs(TableDefinition table) {
    if (!isKnown(table.name()) || table instanceof BronzeTable) {
      return Map.of();
    }
    Catalog.Entry old = before.entry(table.name());
    Set<String> inputs = RowOrigins.inputsEver(old);
    inputs.removeAll(revised.entry(table.name()).inputs().keySet());
    if (before.version() < FIRST_WITH_PAST_INPUTS && old.generation() > 1) {
      inputs.add(Outline.UNKNOWN);
    }
    return inputs.stream().collect(Collectors.toMap(input -> input, input -> ""));
  }

  private Outline checkOutline(TableDefinition table, Outline now, List<TableName> changed) {
    Outline was = oldOutline(table, now);
    Catalog.Entry old = before.entry(table.name());
    Optional<String> objection = new OutlineRules(was, now, old.partitions()).objection();
    if (objection.isPresent()) {
      throw refusal(table, objection.get(), old.outline().isEmpty() && differs(table), changed);
    }
    Map<String, String> former = was.under(Outline.FORMER_INPUT);
    old.inputs().forEach((input, generation) -> former.put(input, generation.toString()));
    revised
        .entry(table.name())
        .inputs()
        .forEach((input, generation) -> former.remove(input, generation.toString()));
    for (TableName input : Outlines.from(table)) {
      if (!old.inputs().containsKey(Catalog.key(input))
          && !Collections.disjoint(
              sources(List.of(Catalog.key(input)), revised), sources(former.keySet(), before))) {
        throw refusal(
            table,
            input + " would bring it again the rows that it already has from the same source",
            false,
            changed);
      }
    }
    return now.after(was).with(Outline.FORMER_INPUT, former);
  }

  private void checkColumns(List<TableName> changed) {
    ColumnRules rules =
        new ColumnRules(
            pipeline,
            table ->
                isKept(table)
                    ? stored.schema(Catalog.key(table)).orElse(RowSchema.of())
                    : RowSchema.of());
    for (TableName name : pipeline.withAllBelow(changed)) {
      TableDefinition table = pipeline.table(name);
      Optional<String> objection = isKept(name) ? rules.objection(table) : Optional.empty();
      if (objection.isPresent()) {
        throw refusal(table, objection.get(), false, changed);
      }
    }
  }

  /** An unchanged fingerprint vouches for the table's own parts, however they are spelled now. */
  private Outline oldOutline(TableDefinition table, Outline now) {
    Outline noted = new Outline(before.entry(table.name()).outline());
    if (noted.facts().isEmpty()) {
      return recoverOutline(table, now);
    }
    return differs(table)
        ? noted
        : now.after(noted)
            .with(Outline.CHANGING_INPUT, noted.under(Outline.CHANGING_INPUT))
            .with(Outline.FORMER_INPUT, noted.under(Outline.FORMER_INPUT));
  }

  /** For a catalog of version 1. */
  private Outline recoverOutline(TableDefinition table, Outline now) {
    Outline was = now;
    if (differs(table)) {
      // Every fingerprint covers the time zone, so one that is unchanged vouches for it.
      boolean sameZone =
          pipeline.tables().stream().anyMatch(other -> isKnown(other.name()) && !differs(other));
      was =
          RecoveredOutline.of(table, now, stored)
              .with(
                  Outline.TIMEZONE,
                  Map.of("", sameZone ? now.get(Outline.TIMEZONE) : Outline.UNKNOWN));
    }
    Map<String, String> changing = new HashMap<>();
    for (String input : rowInputs(table, was)) {
      if (tookRowsBack(input, new HashSet<>())) {
        changing.put(input, now.under(Outline.CHANGING_INPUT).getOrDefault(input, Outline.UNKNOWN));
      }
    }
    was = was.with(Outline.CHANGING_INPUT, changing);
    recovered.put(Catalog.key(table.name()), was);
    return was;
  }

  /** The old inputs that were not merely joined, as far as that is known. */
  private Collection<String> rowInputs(TableDefinition table, Outline was) {
    if (!differs(table)) {
      return Outlines.from(table).stream().map(Catalog::key).toList();
    }
    boolean readsRows =
        Set.of("rows", "groups").contains(was.get(Outline.KIND)) && !was.has(Outline.JOIN);
    return readsRows ? before.entry(table.name()).inputs().keySet() : List.of();
  }

  private boolean tookRowsBack(String table, Set<String> seen) {
    Catalog.Entry old = before.tables().get(table);
    if (old == null || !seen.add(table)) {
      return false;
    }
    Outline known = old.outline().isEmpty() ? recovered.get(table) : new Outline(old.outline());
    return known != null
        ? known.outputChanges()
        : RecoveredOutline.tookRowsBack(table, stored)
            || old.inputs().keySet().stream().anyMatch(input -> tookRowsBack(input, seen));
  }

  /** These tables and all above them. Two tables share a source if they share any of those. */
  private static Set<String> sources(Collection<String> tables, Catalog catalog) {
    return Catalog.withAllAbove(
        tables, table -> requireNonNull(catalog.tables().get(table)).inputs().keySet());
  }

  private boolean isKnown(TableName table) {
    return before.tables().containsKey(Catalog.key(table));
  }

  private boolean isKept(TableName table) {
    return isKnown(table) && before.entry(table).generation() == revised.entry(table).generation();
  }

  private boolean differs(TableDefinition table) {
    return !before.entry(table.name()).fingerprint().equals(table.fingerprint());
  }

  /** The replay names every changed table, since it keeps the old rows of none that has changed. */
  private PipelineException refusal(
      TableDefinition table, String objection, boolean inDoubt, List<TableName> changed) {
    String tables =
        Stream.concat(changed.stream(), Stream.of(table.name()))
            .distinct()
            .map(name -> " --table " + name)
            .collect(Collectors.joining());
    String doubt =
        inDoubt
            ? "\nAn earlier Medallion stored this table, and did not note all of its definition. If you changed"
                + " something else, run once with the file as it was, and then make the edit again."
            : "";
    return new PipelineException(
        table.place(),
        """
        %s cannot keep its old rows: %s. Nothing was changed. Go back to the file as it was, or rebuild by the new one:
          medallion replay %s%s%s"""
            .formatted(table.name(), objection, pipeline.file().getFileName(), tables, doubt));
  }
}
