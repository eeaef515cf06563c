package dev.medallion.runtime.host;

import static org.assertj.core.api.Assertions.assertThat;

import dev.medallion.runtime.internal.memory.MemoryState;
import dev.medallion.runtime.stream.State;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

class PrefixedStateTest {
  private final State whole = new MemoryState();
  private final State join = new PrefixedState(whole, "join");
  private final List<Integer> visited = new ArrayList<>();

  @BeforeEach
  void fill() {
    for (int key : new int[] {1, 2, 200, 250}) {
      join.put(bytes(key), bytes(key));
    }
    new PrefixedState(whole, "joined").put(bytes(3), bytes(3));
  }

  @Test
  void aScanSeesItsOwnKeysInUnsignedOrderWithoutItsEnd() {
    join.scan(bytes(1), bytes(250), this::visit);

    assertThat(visited).containsExactly(1, 2, 200);
  }

  @Test
  void aBackwardScanCoversTheSameRange() {
    join.scanBackward(bytes(1), bytes(250), this::visit);

    assertThat(visited).containsExactly(200, 2, 1);
  }

  @Test
  void aVisitorCanEndTheScan() {
    join.scan(new byte[0], bytes(255), (key, value) -> visit(key, value) && key[0] < 2);

    assertThat(visited).containsExactly(1, 2);
  }

  @Test
  void aDeletedKeyIsGone() {
    join.delete(bytes(2));

    assertThat(join.get(bytes(2))).isNull();
    assertThat(join.get(bytes(1))).containsExactly(1);
  }

  private boolean visit(byte[] key, byte[] value) {
    assertThat(value).isEqualTo(key);
    return visited.add(key[0] & 0xFF);
  }

  private static byte[] bytes(int value) {
    return new byte[] {(byte) value};
  }
}
