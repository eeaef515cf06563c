package dev.medallion.runtime.internal.paged;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.medallion.runtime.internal.memory.MemoryState;
import java.nio.ByteBuffer;
import java.util.HashMap;
import java.util.Map;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class PagedMapTest {
  private static final byte[] PREFIX = {'p'};
  private static final PagedMap.Layout SMALL = new PagedMap.Layout(100, 1 << 20, true);

  private final MemoryState state = new MemoryState();

  @ParameterizedTest
  @ValueSource(longs = {1, 2, 3, 4, 5})
  void behavesAsAMapUnderRunsOfKeysFlushesAndRestarts(long seed) {
    Random random = new Random(seed);
    state.put(new byte[] {'o'}, new byte[] {1});
    state.put(new byte[] {'q'}, new byte[] {1});
    Map<Integer, byte[]> expected = new HashMap<>();
    PagedMap.Layout layout = seed % 2 == 0 ? SMALL : new PagedMap.Layout(100, 2000, false);
    PagedMap map = new PagedMap(state, PREFIX, layout);
    for (int run = 0; run < 500; run++) {
      boolean adds = random.nextBoolean();
      int first = random.nextInt(300);
      for (int key = first, end = first + random.nextInt(40); key < end; key++) {
        assertThat(map.get(key(key))).isEqualTo(expected.get(key));
        if (adds) {
          byte[] value = new byte[random.nextInt(20) == 0 ? 150 : random.nextInt(20)];
          random.nextBytes(value);
          map.put(key(key), value);
          expected.put(key, value);
        } else {
          assertThat(map.take(key(key))).isEqualTo(expected.remove(key));
        }
      }
      if (random.nextInt(8) == 0) {
        map.flush();
        map = random.nextBoolean() ? map : new PagedMap(state, PREFIX, layout);
      }
    }
    for (Map.Entry<Integer, byte[]> entry : expected.entrySet()) {
      assertThat(map.take(key(entry.getKey()))).isEqualTo(entry.getValue());
    }
    map.flush();
    assertThat(state.size()).isEqualTo(2);
  }

  @Test
  void pagesThatAreStoredUnderTheirStartsAreRefused() {
    state.put(PREFIX, new byte[] {1});

    assertThatThrownBy(() -> new PagedMap(state, PREFIX, SMALL)).hasMessageContaining("replay");
  }

  @Test
  void keysThatComeInOrderFillTheirPages() {
    PagedMap map = new PagedMap(state, PREFIX, SMALL);
    for (int key = 0; key < 1000; key++) {
      map.put(key(key), new byte[6]);
    }
    map.flush();

    assertThat(state.size()).isEqualTo(100);
  }

  private static byte[] key(int number) {
    return ByteBuffer.allocate(Integer.BYTES).putInt(number).array();
  }
}
