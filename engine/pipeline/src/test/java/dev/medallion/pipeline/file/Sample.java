package dev.medallion.pipeline.file;

import dev.medallion.pipeline.BronzeTable;
import dev.medallion.pipeline.GoldTable;
import dev.medallion.pipeline.Pipeline;
import dev.medallion.pipeline.SilverTable;
import dev.medallion.pipeline.SqlTable;
import java.nio.file.Path;

/** Small pipelines for tests. */
final class Sample {
  static final Path FILE = Path.of("/data/shop/pipeline.yaml").toAbsolutePath();

  /** Two lines, so what is appended starts at line 3. */
  static final String START = "name: shop\nbronze: {orders: {path: in}, people: {path: crm}}\n";

  private Sample() {}

  static Pipeline with(String yaml) {
    return PipelineFile.parse(START + yaml, FILE);
  }

  static BronzeTable bronze(String body) {
    return (BronzeTable)
        PipelineFile.parse("name: shop\nbronze:\n  t: " + body, FILE).named("bronze.t");
  }

  static SilverTable silver(String keys) {
    return (SilverTable)
        with("silver:\n  t: {from: bronze.orders, " + keys + "}").named("silver.t");
  }

  static GoldTable gold(String keys) {
    return (GoldTable) with("gold:\n  t: {from: bronze.orders, " + keys + "}").named("gold.t");
  }

  static SqlTable sql(String query) {
    return (SqlTable) with("gold:\n  t:\n    sql: |\n" + query.indent(6)).named("gold.t");
  }
}
