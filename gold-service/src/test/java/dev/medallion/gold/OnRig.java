package dev.medallion.gold;

import java.nio.file.Path;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.Parameter;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.provider.ValueSource;

/** Runs each test on one partition and on four. */
@ParameterizedClass(name = "{0} partitions")
@ValueSource(ints = {1, 4})
abstract class OnRig {
  @Parameter int partitions;
  @TempDir Path folder;
  Rig rig;

  /** A line that starts with "<" names another gold table. */
  void define(String definition) {
    rig = new Rig(folder, partitions, definition);
  }

  @AfterEach
  void closeRig() {
    rig.close();
  }
}
