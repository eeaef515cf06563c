package dev.medallion.conformance.expressions;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import dev.medallion.conformance.SparkProcess;
import dev.medallion.pipeline.Limits;
import dev.medallion.pipeline.PipelineException;
import dev.medallion.pipeline.Place;
import dev.medallion.pipeline.Text;
import dev.medallion.pipeline.expression.EvaluationException;
import dev.medallion.pipeline.expression.Expression;
import dev.medallion.pipeline.expression.ExpressionCompiler;
import dev.medallion.pipeline.expression.Scope;
import dev.medallion.schemas.ColumnType;
import java.nio.file.Path;
import java.time.Duration;
import java.time.ZoneId;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Random;
import java.util.TreeMap;
import java.util.function.Predicate;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Evaluates every function, and thousands of random expressions, here and in Spark. */
class SameAsSparkIT {
  private static final long SEED = Long.getLong("seed", 1);
  private static final int ROWS = 40;
  private static final int CALLS_PER_FORM = 5;
  private static final int FILLS_PER_OPERATOR = 12;
  private static final int NESTED = 3_000;
  private static final List<String> ZONES = List.of("America/New_York", "UTC");
  private static final Map<String, String> STORED_AS =
      Map.of("bigint", "long", "tinyint", "int", "smallint", "int", "float", "double");
  private static final ObjectMapper JSON = new ObjectMapper();

  /** An expression with what Medallion made of it: compiled, or else refused. */
  private record Trial(String text, String zone, Expression compiled, String refusal) {}

  private final Random random = new Random(SEED);
  private final SampleRows samples = new SampleRows(random, ROWS);
  private final List<Trial> trials = new ArrayList<>();

  @Test
  void typesAndValuesAreSparks(@TempDir Path folder) throws Exception {
    Templates templates = new Templates();
    Map<String, List<String>> functions = templates.functions();
    generate(templates, functions.values().stream().flatMap(List::stream).toList());
    trials.sort(Comparator.comparing(Trial::zone));
    List<String> answers = askSpark(folder);
    assertThat(answers).hasSameSizeAs(trials);

    List<String> disagreements = new ArrayList<>();
    List<String> agreedOnValues = new ArrayList<>();
    for (int i = 0; i < trials.size(); i++) {
      Trial trial = trials.get(i);
      JsonNode spark = JSON.readTree(answers.get(i));
      Optional<String> difference = difference(trial, spark);
      difference.ifPresent(
          how -> disagreements.add(trial.text() + "  [" + trial.zone() + "] " + how));
      if (difference.isEmpty() && trial.compiled() != null && hasValue(spark)) {
        agreedOnValues.add(trial.text());
      }
    }
    disagreements.sort(Comparator.comparing(String::length));
    System.out.printf(
        "%d functions, %d expressions, %d with values, %d rows%n",
        functions.size(), trials.size(), agreedOnValues.size(), ROWS);
    assertThat(String.join("\n", disagreements)).as("disagreements with seed " + SEED).isEmpty();
    assertThat(agreedOnValues).hasSizeGreaterThan(trials.size() * 2 / 3);
    assertThat(functions.keySet())
        .hasSizeGreaterThan(130)
        .allSatisfy(name -> assertThat(agreedOnValues).anyMatch(calls(name)));
  }

  private static Predicate<String> calls(String function) {
    return Pattern.compile("\\b" + function + "\\(").asPredicate();
  }

  private void generate(Templates templates, List<String> calls) {
    RandomExpressions expressions = new RandomExpressions(random, templates);
    List<String> operators = templates.choices("operator");
    for (int i = 0; i < FILLS_PER_OPERATOR; i++) {
      for (String template :
          i < CALLS_PER_FORM
              ? Stream.concat(calls.stream(), operators.stream()).toList()
              : operators) {
        attempt(expressions.fill(template));
      }
    }
    templates.choices("exactly").forEach(this::attempt);
    for (int i = 0; i < NESTED; i++) {
      Trial trial =
          attempt(expressions.fill(expressions.pick(random.nextBoolean() ? calls : operators)));
      // Binary is left out: text here cannot hold the invalid UTF-8 that Spark's can.
      if (trial.compiled() != null && !trial.compiled().type().equals(ColumnType.BINARY)) {
        expressions.reuse(trial.text(), trial.compiled());
      }
    }
  }

  private Trial attempt(String text) {
    String zone = ZONES.get(random.nextInt(4) / 3);
    Trial trial;
    try {
      ExpressionCompiler compiler = new ExpressionCompiler(ZoneId.of(zone), Limits.DEFAULT);
      trial =
          new Trial(
              text,
              zone,
              compiler.compile(new Text(text, new Place("test", 1)), Scope.of(samples.schema())),
              null);
    } catch (PipelineException e) {
      if (e.getMessage().contains("a column cannot hold")) {
        return attempt("cast(" + text + " as string)");
      }
      trial = new Trial(text, zone, null, e.getMessage());
    }
    trials.add(trial);
    return trial;
  }

  private List<String> askSpark(Path folder) throws Exception {
    Path request = folder.resolve("request.json");
    JSON.writeValue(
        request.toFile(),
        Map.of(
            "schema",
                samples.schema().columns().stream()
                    .map(Object::toString)
                    .collect(Collectors.joining(", ")),
            "rows",
                samples.rows().stream()
                    .map(row -> Stream.of(row).map(SampleRows::text).toList())
                    .toList(),
            "expressions",
                trials.stream()
                    .collect(
                        Collectors.groupingBy(
                            Trial::zone,
                            TreeMap::new,
                            Collectors.mapping(Trial::text, Collectors.toList())))));
    return SparkProcess.run(
        "EvaluateExpressions", folder, Duration.ofMinutes(5), List.of(request.toString()));
  }

  private static boolean hasValue(JsonNode spark) {
    return spark.path("values").valueStream().anyMatch(value -> value.asText().startsWith("="));
  }

  /** Medallion may take what Spark refuses, and may refuse at once what fails on every row. */
  private Optional<String> difference(Trial trial, JsonNode spark) {
    if (spark.has("refused")) {
      return Optional.empty();
    }
    if (trial.compiled() == null) {
      return hasValue(spark)
          ? Optional.of("is refused only here: " + trial.refusal())
          : Optional.empty();
    }
    String type = spark.get("type").asText();
    if (!STORED_AS.getOrDefault(type, type).equals(trial.compiled().type().toString())) {
      return Optional.of("is " + trial.compiled().type() + ", but in Spark " + type);
    }
    for (int i = 0; i < ROWS; i++) {
      Object[] row = samples.rows().get(i);
      String ours = outcome(trial.compiled(), row);
      String theirs = spark.get("values").get(i).asText();
      if (!ours.equals(theirs) && !(ours.startsWith("!") && theirs.startsWith("!"))) {
        return Optional.of(
            "gives "
                + ours
                + ", but in Spark "
                + theirs.lines().findFirst().orElse("")
                + ", for "
                + inputs(trial, row));
      }
    }
    return Optional.empty();
  }

  private static String outcome(Expression expression, Object[] row) {
    try {
      Object value = expression.evaluate(row);
      // Through UTF-8, as in a table, where half a surrogate pair becomes a question mark.
      return value == null
          ? "null"
          : "=" + new String(SampleRows.text(value).getBytes(UTF_8), UTF_8);
    } catch (EvaluationException e) {
      return "!" + e.getMessage();
    }
  }

  private List<String> inputs(Trial trial, Object[] row) {
    List<String> words = List.of(trial.text().split("\\W+", -1));
    List<String> names = samples.schema().names();
    return names.stream()
        .filter(words::contains)
        .map(name -> name + "=" + SampleRows.text(row[names.indexOf(name)]))
        .toList();
  }
}
