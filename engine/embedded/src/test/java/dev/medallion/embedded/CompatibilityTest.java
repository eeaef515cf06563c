package dev.medallion.embedded;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Arrays;
import java.util.List;
import org.apache.avro.Schema;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** A long reads an int, but not the other way round, and neither reads a string. */
class CompatibilityTest {
  @ParameterizedTest
  @CsvSource({
    "NONE, INT, STRING, true",
    "BACKWARD, INT, LONG, true",
    "BACKWARD, LONG, INT, false",
    "BACKWARD, STRING INT, LONG, true",
    "BACKWARD_TRANSITIVE, STRING INT, LONG, false",
    "FORWARD, LONG, INT, true",
    "FORWARD, INT, LONG, false",
    "FORWARD_TRANSITIVE, STRING LONG, INT, false",
    "FULL, INT, LONG, false",
    "FULL, LONG, INT, false",
    "FULL, STRING INT, INT, true",
    "FULL_TRANSITIVE, STRING INT, INT, false"
  })
  void levelJudgesASchemaByTheVersionsBeforeIt(
      Compatibility level, String before, Schema.Type next, boolean allowed) {
    List<Schema> versions =
        Arrays.stream(before.split(" ", -1)).map(Schema.Type::valueOf).map(Schema::create).toList();

    assertThat(level.allows(Schema.create(next), versions)).isEqualTo(allowed);
  }
}
