package dev.medallion.runtime.internal;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.LinkedHashMap;
import java.util.Map;
import org.junit.jupiter.api.Test;

class SlotsTest {
  private final Slots slots = new Slots(2);
  private final Map<String, Slots.Slot> given = new LinkedHashMap<>();

  @Test
  void slotsGoToThoseWhoWaitInTheOrderOfAsking() {
    request("a", "b", "c", "d");
    assertThat(given.keySet()).containsExactly("a", "b");

    given.get("b").close();
    given.get("b").close();
    request("b again");
    given.get("a").close();

    assertThat(given.keySet()).containsExactly("a", "b", "c", "d");
    assertThat(slots.haveRoom()).isFalse();
  }

  @Test
  void oneWaiterMakesOnlyOneHolderLeave() {
    request("a", "b");
    assertThat(given.get("a").promiseIfWanted()).isFalse();

    request("c");
    assertThat(given.get("a").promiseIfWanted()).isTrue();
    assertThat(given.get("b").promiseIfWanted()).isFalse();

    given.get("a").close();
    request("d");
    assertThat(given.get("b").promiseIfWanted()).isTrue();
  }

  private void request(String... names) {
    for (String name : names) {
      slots.request(slot -> given.put(name, slot));
    }
  }
}
