package dev.medallion.conformance.spark;

import java.util.ArrayList;
import java.util.List;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import org.apache.hadoop.conf.Configuration;
import org.apache.spark.SparkConf;
import org.apache.spark.sql.catalyst.analysis.Analyzer;
import org.apache.spark.sql.catalyst.analysis.FunctionRegistry;
import org.apache.spark.sql.catalyst.catalog.InMemoryCatalog;
import org.apache.spark.sql.catalyst.catalog.SessionCatalog;
import org.apache.spark.sql.catalyst.expressions.BindReferences;
import org.apache.spark.sql.catalyst.expressions.Expression;
import org.apache.spark.sql.catalyst.expressions.NamedExpression;
import org.apache.spark.sql.catalyst.expressions.package$;
import org.apache.spark.sql.catalyst.optimizer.ReplaceExpressions;
import org.apache.spark.sql.catalyst.parser.CatalystSqlParser$;
import org.apache.spark.sql.catalyst.plans.logical.LocalRelation;
import org.apache.spark.sql.catalyst.plans.logical.LocalRelation$;
import org.apache.spark.sql.catalyst.plans.logical.LogicalPlan;
import org.apache.spark.sql.catalyst.plans.logical.Project;
import org.apache.spark.sql.types.StructType;
import scala.jdk.javaapi.CollectionConverters;

/** Analyzes expressions several to a query, because most of the analyzer's cost is per query. */
final class BatchAnalyzer {
  private static final int BATCH = 16;

  private final LocalRelation table;
  private final Analyzer analyzer;

  BatchAnalyzer(StructType schema) {
    table = LocalRelation$.MODULE$.apply(schema);
    analyzer =
        new Analyzer(
            new SessionCatalog(
                new InMemoryCatalog(new SparkConf(), new Configuration(false)),
                FunctionRegistry.builtin().clone()));
  }

  /** For each text, what gives its bound expression, or throws the reason why Spark refuses it. */
  List<Supplier<Expression>> analyze(List<String> texts) {
    List<Supplier<Expression>> results = new ArrayList<>();
    for (int start = 0; start < texts.size(); start += BATCH) {
      List<String> batch = texts.subList(start, Math.min(start + BATCH, texts.size()));
      try {
        resolve(batch).forEach(column -> results.add(() -> bind(column)));
      } catch (Exception oneIsWrong) {
        batch.forEach(text -> results.add(() -> bind(resolve(List.of(text)).get(0))));
      }
    }
    return results;
  }

  private List<NamedExpression> resolve(List<String> texts) {
    String select =
        texts.stream()
            .map(text -> "(" + text + ") as result")
            .collect(Collectors.joining(", ", "select ", ""));
    Project parsed = (Project) CatalystSqlParser$.MODULE$.parsePlan(select);
    Project resolved = (Project) analyzer.execute(new Project(parsed.projectList(), table));
    return CollectionConverters.asJava(resolved.projectList());
  }

  private Expression bind(NamedExpression column) {
    LogicalPlan query = new Project(CollectionConverters.asScala(List.of(column)).toList(), table);
    if (!query.resolved()) {
      throw new IllegalArgumentException("the types do not match");
    }
    Expression runnable =
        (Expression) ((Project) ReplaceExpressions.apply(query)).projectList().head();
    return BindReferences.bindReference(
        runnable, package$.MODULE$.AttributeSeq(table.output()), false);
  }
}
