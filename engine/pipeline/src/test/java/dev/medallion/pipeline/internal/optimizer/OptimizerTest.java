package dev.medallion.pipeline.internal.optimizer;

import static dev.medallion.pipeline.internal.optimizer.Shop.shape;
import static org.assertj.core.api.Assertions.assertThat;

import dev.medallion.pipeline.internal.relation.JoinKeys;
import dev.medallion.pipeline.internal.relation.Relation;
import dev.medallion.pipeline.internal.relation.TableScan;
import dev.medallion.pipeline.internal.relation.ThetaJoin;
import dev.medallion.pipeline.internal.relation.UnionAll;
import dev.medallion.pipeline.internal.syntax.Attribute;
import dev.medallion.schemas.ColumnType;
import java.util.Collections;
import org.junit.jupiter.api.Test;

class OptimizerTest {
  @Test
  void conditionsOfWhereBecomeKeysAndFilters() {
    assertThat(
            shape(
                "select name from orders o, customers c where c.id = customer and total > 5 and region < name and total < home.zip"))
        .isEqualTo(
            "inner(orders[total > 5], customers[region < name] by customer if total < home.zip)");
  }

  @Test
  void keyIsTakenOutOfEveryBranchOfAnOr() {
    assertThat(
            shape(
                "select 1 from lines, orders where (id = order_id and qty > 1 and total > 2) or (id = order_id and qty < 0)"))
        .isEqualTo(
            "inner(lines[(qty > 1) or (qty < 0)], orders by order_id if ((qty > 1) and (total > 2)) or (qty < 0))");
  }

  @Test
  void joinsFollowKeysWhateverTheWrittenOrder() {
    assertThat(
            shape(
                "select 1 from lines, customers c, orders o where o.id = order_id and c.id = customer"))
        .isEqualTo("inner(inner(lines, orders by order_id), customers by customer)");
  }

  @Test
  void joinsStartWithTheMostSelectiveTable() {
    assertThat(
            shape(
                "select 1 from lines, orders o, customers c where o.id = order_id and c.id = customer and qty > 0 and region = 'north'"))
        .isEqualTo("inner(inner(customers[region = 'north'], orders by id), lines[qty > 0] by id)");
  }

  /** Joined before the lines, b would pair each order with every other of its customer. */
  @Test
  void tableThatIsTiedOnlyByAKeyAlreadyUsedWaits() {
    assertThat(
            shape(
                "select 1 from customers c, orders a, orders b, lines where c.id = a.customer and a.customer = b.customer and a.id = order_id and b.id = product"))
        .isEqualTo(
            "inner(inner(inner(customers, orders by id), lines by id), orders by customer product)");
  }

  @Test
  void unconnectedPartsArePairedLast() {
    assertThat(
            shape(
                "select 1 from orders o, lines, customers c, silver.products p where c.id = customer and p.id = product"))
        .isEqualTo(
            "inner(inner(orders, customers by customer), inner(lines, products by product))");
  }

  @Test
  void onlyAWrittenCrossJoinIsOne() {
    assertThat(shape("select 1 from orders cross join lines")).isEqualTo("cross(orders, lines)");
    assertThat(shape("select 1 from orders, lines")).isEqualTo("inner(orders, lines)");
  }

  @Test
  void keysOfDifferentTypesAreWidenedFirst() {
    Relation plan = Shop.optimize("select 1 from orders join lines on id = qty + 1");

    assertThat(
            plan.nodes()
                .filter(ThetaJoin.class::isInstance)
                .map(join -> JoinKeys.of((ThetaJoin) join)))
        .singleElement()
        .satisfies(
            keys ->
                assertThat(keys.right())
                    .extracting(Attribute::type)
                    .containsExactly(ColumnType.LONG));
  }

  @Test
  void leftJoinFiltersItsRightSideByOnButNotByWhere() {
    assertThat(
            shape(
                "select 1 from orders left join lines on id = order_id and qty > 1 and total > 2 where note is null and customer > 3"))
        .isEqualTo("left(orders[customer > 3], lines[qty > 1] by id if total > 2)[isnull(note)]");
  }

  @Test
  void filterThatDropsUnmatchedRowsMakesAnInnerJoin() {
    assertThat(shape("select 1 from orders left join lines on id = order_id where qty > 1"))
        .isEqualTo("inner(lines[qty > 1], orders by order_id)");
  }

  @Test
  void nothingPassesAFullJoin() {
    assertThat(
            shape(
                "select 1 from orders full join lines on id = order_id and qty > 1 where total is null"))
        .isEqualTo("full(orders, lines by id if qty > 1)[isnull(total)]");
  }

  @Test
  void onlyFiltersOfKeysPassGroupsAndWindows() {
    assertThat(
            shape("select product from lines group by product having product > 1 and sum(qty) > 2"))
        .isEqualTo("group(lines[product > 1] by product)[sum(qty) > 2]");
    assertThat(
            shape(
                "select * from (select product, qty, sum(qty) over (partition by product) from lines) where product > 1 and qty > 2"))
        .isEqualTo("window(lines[product > 1])[qty > 2]");
  }

  @Test
  void filterPassesAUnionButNotALimit() {
    assertThat(
            shape(
                "select * from (select id from orders union all select order_id from lines) where id > 1"))
        .isEqualTo("unionall(orders[id > 1], lines[order_id > 1])");
    assertThat(shape("select * from (select id from orders order by total limit 3) where id > 1"))
        .isEqualTo("top 3(orders)[id > 1]");
  }

  @Test
  void longChainOfUnionsIsOneStep() {
    String query = String.join(" union all ", Collections.nCopies(300, "select id from orders"));

    assertThat(Shop.optimize(query).nodes().filter(UnionAll.class::isInstance))
        .singleElement()
        .satisfies(union -> assertThat(union.inputs()).hasSize(300));
  }

  @Test
  void boundedRankBecomesATopN() {
    assertThat(
            shape(
                "select id from orders qualify rank() over (partition by customer order by total) < 4"))
        .isEqualTo("top 3(orders)");
    assertThat(
            shape(
                "select * from (select id, row_number() over (order by total) n from orders) where 2 = n"))
        .isEqualTo("top 2(orders)[2 = row_number()]");
  }

  @Test
  void orderWithoutLimitAndUnreadWindowsCostNothing() {
    assertThat(
            shape(
                "select id from (select id, rank() over (order by total) from orders) order by id"))
        .isEqualTo("orders");
  }

  @Test
  void joinStoresOnlyWhatIsReadAboveIt() {
    Relation plan =
        Shop.optimize(
            "select qty from (select * from orders join lines on id = order_id) where total > 1");

    assertThat(
            plan.nodes()
                .filter(ThetaJoin.class::isInstance)
                .flatMap(join -> join.inputs().stream()))
        .map(side -> Shop.names(side.output()))
        .containsExactly("id", "order_id qty");
    assertThat(plan.nodes().filter(TableScan.class::isInstance))
        .map(scan -> Shop.names(scan.output()))
        .containsExactly("id total", "order_id qty");
  }

  @Test
  void existsAndInBecomeSemiAndAntiJoins() {
    assertThat(
            shape(
                "select id from orders where not exists (select * from lines where order_id = id and qty > total)"))
        .isEqualTo("anti(orders, lines by id if qty > total)");
    assertThat(shape("select id from orders where id in (select order_id from lines)"))
        .isEqualTo("semi(orders, lines by id)");
  }

  @Test
  void notInAlsoAsksWhetherThereAreNulls() {
    assertThat(shape("select id from orders where id not in (select order_id from lines)"))
        .isEqualTo(
            "anti(anti(orders, lines by id), group(lines by is null) if is null or isnull(id))");
  }

  @Test
  void uncorrelatedExistsJoinsAtMostOneRow() {
    assertThat(shape("select id from orders where exists (select * from lines)"))
        .isEqualTo("semi(orders, group(lines by has rows))");
  }

  @Test
  void selectiveInGoesBelowJoins() {
    assertThat(
            shape(
                "select name from customers c, orders o where c.id = customer and o.id in (select order_id from lines where qty > 9)"))
        .isEqualTo("inner(semi(orders, lines[qty > 9] by id), customers by customer)");
  }

  @Test
  void correlatedTotalIsGroupedByItsKey() {
    assertThat(shape("select (select count(*) from lines where order_id = id) from orders"))
        .isEqualTo("left(orders, group(lines by order_id) by id)");
  }

  @Test
  void otherCorrelatedTotalIsComputedForEachOuterValue() {
    assertThat(shape("select (select count(*) from lines where qty < total) from orders"))
        .isEqualTo(
            "left(orders, group(cross(group(orders by total), lines if qty < total) by total) by total)");
  }

  @Test
  void generatorNeedsNoJoinEvenIfItReadsNoColumn() {
    assertThat(shape("select * from orders lateral view explode(tags) as tag where id > 1"))
        .isEqualTo("generate(orders[id > 1])");
    assertThat(shape("select * from orders, explode(array(1, 2))")).isEqualTo("generate(orders)");
  }

  @Test
  void writtenRowsAreJoinedByTheirKey() {
    assertThat(shape("select * from lines join values (1, 'one') t(qty, word) using (qty)"))
        .isEqualTo("inner(lines, generate(values()) by qty)");
  }
}
