package dev.medallion.pipeline.plan;

import dev.medallion.pipeline.Pipeline;
import dev.medallion.pipeline.SilverTable;
import dev.medallion.pipeline.TableName;
import dev.medallion.pipeline.expression.Expression;
import dev.medallion.schemas.Column;
import dev.medallion.schemas.ColumnType;
import dev.medallion.schemas.Lineage;
import dev.medallion.schemas.RowSchema;
import java.util.Comparator;
import java.util.List;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A silver table compiled against the columns of its inputs. It holds expressions, so it is for one
 * thread.
 *
 * @param branches one for each entry of {@code from}, in that order
 */
public record SilverPlan(List<Branch> branches, Shape output) {
  public static final String VALID_FROM = "_valid_from";
  public static final String VALID_TO = "_valid_to";
  public static final Column CHANGE_TYPE = new Column("_change_type", ColumnType.STRING);

  private static final List<String> LAST =
      Stream.concat(Stream.of(Lineage.RESCUED_DATA), Lineage.COLUMNS.stream())
          .map(Column::name)
          .toList();

  /** A column, and where its value is among a row's slots. */
  public record Field(String name, ColumnType type, int slot) {
    public Column column() {
      return new Column(name, type);
    }
  }

  /** Fills a slot from earlier ones. */
  public record Derivation(int slot, Expression expression) {}

  /**
   * A compiled {@code latest} or {@code history}.
   *
   * @param order null when versions are in the order of arrival
   * @param content what {@code history} compares between versions
   */
  public record Versioning(
      List<Field> key, @Nullable Field order, @Nullable Expression deletes, List<Field> content) {}

  /**
   * How the rows of one input become rows of the table. A row is an array of slots: the columns of
   * the input, one that is always null, and one for each derivation.
   *
   * @param read the slots that expressions, keys and the order need as values
   * @param conform the input's own {@code columns}, and conversions to the types of the union
   * @param united the row after those
   * @param compared what {@code dedup} compares
   * @param ingestedAt set for {@code dedup.within}
   * @param derive the table's {@code columns}
   * @param refined the row after those
   * @param checks one for each expectation
   * @param order computes an {@code order_by} that is not a column
   */
  public record Branch(
      RowSchema input,
      int slots,
      Set<Integer> read,
      List<Derivation> conform,
      List<Field> united,
      List<Field> compared,
      @Nullable Field ingestedAt,
      List<Derivation> derive,
      List<Field> refined,
      @Nullable Expression where,
      List<Expression> checks,
      List<Derivation> order,
      @Nullable Versioning versioning,
      List<Field> output) {}

  /**
   * Compiles a table. A name that an open input may yet bring is a column with no value.
   *
   * @throws PipelineException for the first thing that is wrong
   */
  public static SilverPlan compile(
      SilverTable table, Function<TableName, Shape> inputs, Pipeline pipeline) {
    return new SilverCompiler(table, pipeline).compile(inputs);
  }

  /** The columns of the change feed of a table that has these. */
  public static RowSchema changesOf(RowSchema table) {
    return lineageLast(table.with(CHANGE_TYPE).columns());
  }

  /** These columns in their order, but with rescued data and lineage at the end. */
  public static RowSchema lineageLast(List<Column> columns) {
    return RowSchema.of(
        columns.stream()
            .sorted(Comparator.comparingInt(column -> LAST.indexOf(Column.fold(column.name()))))
            .toList());
  }

  public static RowSchema schemaOf(List<Field> fields) {
    return RowSchema.of(fields.stream().map(Field::column).toList());
  }
}
