package dev.medallion.gold;

import dev.medallion.pipeline.BronzeTable;
import dev.medallion.pipeline.ChangesTable;
import dev.medallion.pipeline.GoldTable;
import dev.medallion.pipeline.NamedExpression;
import dev.medallion.pipeline.Pipeline;
import dev.medallion.pipeline.SilverTable;
import dev.medallion.pipeline.TableDefinition;
import dev.medallion.pipeline.TableName;
import dev.medallion.pipeline.Text;
import dev.medallion.pipeline.plan.GoldPlan;
import dev.medallion.runtime.stream.StepContext;
import dev.medallion.schemas.Column;
import java.time.ZoneId;
import java.util.List;
import java.util.stream.Stream;

/** What all stages of a table agree on, whatever the data. Input 0 is the {@code from} table. */
final class Layout {
  static final String INTAKE = "intake";
  static final String GROUPS = "groups";

  private final GoldTable table;
  private final Pipeline pipeline;
  private final int readers;
  private final List<TableName> inputs;
  private final List<String> aliases;
  private final int[] labels;
  private final boolean changing;
  private final int timeKey;
  private final boolean closes;

  /** {@code readers} is how many tasks read the {@code from} table. */
  Layout(GoldTable table, Pipeline pipeline, int readers) {
    this.table = table;
    this.pipeline = pipeline;
    this.readers = readers;
    this.inputs = GoldPlan.inputs(table);
    this.aliases = GoldPlan.aliases(table);
    this.labels = aliases.stream().mapToInt(String::hashCode).toArray();
    this.labels[0] = 0;
    this.changing = !table.joins().isEmpty() || !pipeline.isAppendOnly(table.from());
    this.timeKey = findTimeKey(table);
    this.closes =
        table.watermark() != null
            && (table.window() != null || timeKey >= 0)
            && table.joins().isEmpty()
            && comesInScanOrder(table.from());
  }

  GoldTable table() {
    return table;
  }

  Pipeline pipeline() {
    return pipeline;
  }

  ZoneId zone() {
    return pipeline.timezone();
  }

  int readers() {
    return readers;
  }

  List<TableName> inputs() {
    return inputs;
  }

  /** Stands for an input in what is stored, since its position may change with the definition. */
  int label(int input) {
    return labels[input];
  }

  /** The input with this label, or -1 when the definition has lost it. */
  int input(int label) {
    for (int input = 0; input < labels.length; input++) {
      if (labels[input] == label) {
        return input;
      }
    }
    return -1;
  }

  String joinStage(int input) {
    return "join-" + aliases.get(input);
  }

  boolean holdsGroups() {
    return !table.measures().isEmpty();
  }

  boolean hasOneRow() {
    return holdsGroups() && table.window() == null && table.groupBy().isEmpty();
  }

  /** Whether a joined row can be taken back. */
  boolean isChanging() {
    return changing;
  }

  /** The names of the columns that tell groups apart. */
  List<String> keyNames() {
    return Stream.concat(
            table.window() == null ? Stream.empty() : Stream.of("window_start", "window_end"),
            table.groupBy().stream().map(NamedExpression::name))
        .toList();
  }

  /** Whether all rows of a group are late or in time together. */
  boolean groupsHaveOneTime() {
    return table.window() != null || timeKey >= 0;
  }

  /**
   * Whether groups behind the watermark can leave the store. They cannot where a joined row may
   * still change them, or where a row of an earlier scan, and so in time, may still be on its way.
   */
  boolean closesGroups() {
    return closes;
  }

  /** What the rows go to once they are joined. */
  Destination destination(StepContext context, Plans plans) {
    return holdsGroups() ? new Grouping(this, context, plans) : new RowTable(this, context, plans);
  }

  private static int findTimeKey(GoldTable table) {
    GoldTable.Watermark watermark = table.watermark();
    return watermark == null
        ? -1
        : table.groupBy().stream()
            .map(key -> bare(key.expression()))
            .toList()
            .indexOf(bare(watermark.column()));
  }

  private static String bare(Text column) {
    return Column.fold(column.value().replace("`", "").strip());
  }

  /**
   * Order is lost where a task merges several tables or partitions, and where a table writes a row
   * of an earlier scan again: a version that ends, a runner-up that wins, a change feed's old
   * image.
   */
  private boolean comesInScanOrder(TableName name) {
    TableDefinition definition = pipeline.table(name);
    if (definition instanceof BronzeTable) {
      return true;
    }
    if (definition.inputs().size() > 1
        || definition instanceof ChangesTable
        || rewrites(definition)) {
      return false;
    }
    TableName above = definition.inputs().get(0);
    return comesInScanOrder(above)
        && (!isKeyed(definition) || (pipeline.isAppendOnly(above) && !isSpread(above)));
  }

  private static boolean rewrites(TableDefinition table) {
    return (table instanceof SilverTable silver
            && silver.versions() != null
            && silver.versions().keep() == SilverTable.Keep.HISTORY)
        || (table instanceof GoldTable gold && !gold.joins().isEmpty());
  }

  private boolean isSpread(TableName name) {
    TableDefinition definition = pipeline.table(name);
    return (pipeline.kafka().partitions() > 1 || readers > 1)
        && (isKeyed(definition) || definition.inputs().stream().anyMatch(this::isSpread));
  }

  private static boolean isKeyed(TableDefinition table) {
    return (table instanceof SilverTable silver
            && (silver.dedup() != null || silver.versions() != null))
        || (table instanceof GoldTable gold
            && !(gold.measures().isEmpty() && gold.joins().isEmpty()));
  }
}
