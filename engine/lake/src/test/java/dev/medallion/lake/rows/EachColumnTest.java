package dev.medallion.lake.rows;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class EachColumnTest {
  @ParameterizedTest
  @EnumSource
  void eachColumnIsDoneOnce(EachColumn way) throws IOException {
    int[] times = new int[500];

    way.run(times.length, column -> times[column]++);

    assertThat(times).containsOnly(1);
  }

  @ParameterizedTest
  @EnumSource
  void callerGetsTheVeryFailureOfAnyColumn(EachColumn way) {
    IOException unreadable = new IOException("column 0 is cut short");
    OutOfMemoryError noHeap = new OutOfMemoryError("Java heap space");
    EachColumn.Work failsFirst =
        column -> {
          if (column == 0) {
            throw unreadable;
          }
        };
    EachColumn.Work failsLast =
        column -> {
          if (column == 499) {
            throw noHeap;
          }
        };

    assertThatThrownBy(() -> way.run(500, failsFirst)).isSameAs(unreadable);
    assertThatThrownBy(() -> way.run(500, failsLast)).isSameAs(noHeap);
  }
}
