package dev.medallion.operators.internal;

import java.nio.file.Path;
import java.util.Map;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.Parameter;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.provider.MethodSource;

/** Runs each test over rows that only come and rows that also go, on one partition and on four. */
@ParameterizedClass
@MethodSource("dev.medallion.operators.internal.RandomChanges#settings")
public abstract class OperatorTest {
  @Parameter protected RandomChanges.Setting setting;
  @TempDir protected Path folder;

  protected RandomChanges silver(String keys) {
    return new RandomChanges(setting, "silver", keys);
  }

  protected RandomChanges gold(String keys) {
    return new RandomChanges(setting, "gold", keys);
  }

  protected static boolean below(Map<String, Object> row, String column, long bound) {
    return row.get(column) instanceof Long value && value < bound;
  }
}
