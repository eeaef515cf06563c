package dev.medallion.pipeline.plan;

import dev.medallion.pipeline.Nearest;
import dev.medallion.pipeline.PipelineException;
import dev.medallion.pipeline.Text;
import dev.medallion.pipeline.expression.Scope;
import dev.medallion.schemas.ColumnType;
import dev.medallion.schemas.RowSchema;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Lays out a joined row: a column gets a slot when something first reads it. */
final class JoinedRow {
  /** Never written, so always null. */
  private static final Scope.Slot ABSENT = new Scope.Slot(0, ColumnType.VOID);

  private final JoinedColumns columns;
  private final int inputs;
  private final Map<JoinedColumns.Entry, Scope.Slot> slots = new HashMap<>();
  private int width = 1;
  private int joinedReads;

  JoinedRow(JoinedColumns columns, int inputs) {
    this.columns = columns;
    this.inputs = inputs;
  }

  int width() {
    return width;
  }

  /** How often a joined table's column has been asked for. */
  int joinedReads() {
    return joinedReads;
  }

  int newSlot() {
    return width++;
  }

  Scope.Slot slot(JoinedColumns.Entry entry) {
    joinedReads += entry.input() > 0 ? 1 : 0;
    return slots.computeIfAbsent(entry, e -> new Scope.Slot(newSlot(), e.column().type()));
  }

  int[] slots(int input, RowSchema record) {
    int[] found = new int[record.size()];
    Arrays.fill(found, -1);
    slots.forEach(
        (entry, slot) -> {
          int index = entry.input() == input ? record.indexOf(entry.column().name()) : -1;
          if (index >= 0) {
            found[index] = slot.index();
          }
        });
    return found;
  }

  Scope scope() {
    return scope(inputs);
  }

  /** A column that a setting names, among the first {@code visible} inputs. */
  Scope.Slot column(Text name, int visible, String setting) {
    String text = name.value().replace("`", "");
    int dot = text.lastIndexOf('.');
    Optional<JoinedColumns.Entry> entry = columns.find(null, text, visible);
    if (entry.isEmpty() && dot > 0) {
      entry = columns.find(text.substring(0, dot), text.substring(dot + 1), visible);
    }
    if (entry.isPresent()) {
      return slot(entry.get());
    }
    if (columns.mayCome(null, visible)) {
      return ABSENT;
    }
    throw new PipelineException(
        name.place(),
        columns.find(null, text, inputs).isPresent()
            ? "%s cannot use \"%s\", which is only joined afterwards.".formatted(setting, text)
            : "%s names \"%s\", but there is no such column.%s"
                .formatted(setting, text, Nearest.hint(text, columns.names(visible))));
  }

  private Scope scope(int visible) {
    return new Scope() {
      @Override
      public @Nullable Slot resolve(@Nullable String qualifier, String name) {
        return columns
            .find(qualifier, name, visible)
            .map(JoinedRow.this::slot)
            .orElse(columns.mayCome(qualifier, visible) ? ABSENT : null);
      }

      @Override
      public List<String> names() {
        return columns.names(visible);
      }
    };
  }
}
