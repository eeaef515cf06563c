package dev.medallion.runtime.kafka;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class TopicRequestTest {
  private static final String LARGEST = "max.message.bytes";
  private static final TopicProperties NONE = new TopicProperties(Map.of());

  private static TopicRequest request(String name, TopicProperties users) {
    return new TopicRequest(name, 1, Optional.of(3), users.over(TopicSpec.log(name, 1, null)));
  }

  private static Stream<TopicRequest> triesAfter(String refusal) {
    List<TopicRequest> tries = new ArrayList<>();
    for (Optional<TopicRequest> next = request("p.raw.t", NONE).after(refusal, NONE);
        next.isPresent();
        next = next.get().after(refusal, NONE)) {
      tries.add(next.get());
    }
    return tries.stream();
  }

  @Test
  void statedLimitIsTakenAndATopicsNameIsNoLimit() {
    String refusal = "p.raw.y30000000 or p.30000000: max.message.bytes 67108864 is past 20971520";

    assertThat(request("p.30000000", NONE).after(refusal, NONE).orElseThrow().settings())
        .containsEntry(LARGEST, "20971520")
        .containsKey("segment.bytes");
  }

  @Test
  void refusalThatNamesNothingGivesUpTheSegmentAndThenHalvesTheRecord() {
    assertThat(triesAfter("No."))
        .allSatisfy(
            next ->
                assertThat(next.settings())
                    .containsEntry("retention.ms", "-1")
                    .doesNotContainKey("segment.bytes"))
        .map(next -> Integer.parseInt(next.settings().getOrDefault(LARGEST, "0")) >> 20)
        .containsExactly(64, 32, 16, 8, 4, 2, 1, 0);
  }

  @Test
  void refusedReplicasFallToTwoAndThenToTheDefault() {
    assertThat(triesAfter("The target replication factor of 3 cannot be reached"))
        .map(TopicRequest::replicas)
        .containsExactly(Optional.of(2), Optional.empty());
  }

  @Test
  void retentionTimeAndCleanupAreNeverGivenUp() {
    assertThat(triesAfter("retention.ms is too long. You may set max.message.bytes")).isEmpty();
    assertThat(triesAfter("cleanup.policy is not allowed")).isEmpty();
  }

  @Test
  void usersChoiceIsNeverGivenUp() {
    TopicProperties users = new TopicProperties(Map.of(LARGEST, "9000000"));

    assertThat(request("p.raw.t", users).after("max.message.bytes is past 8388608", users))
        .isEmpty();
  }

  @Test
  void propertiesWinAndASegmentHoldsTheLargestRecord() {
    TopicProperties users =
        new TopicProperties(
            Map.of(LARGEST, "300000000", "replication.factor", "2", "retention.bytes", "default"));

    assertThat(request("p.raw.t", users).settings())
        .isEqualTo(
            Map.of(
                "cleanup.policy", "delete",
                "retention.ms", "-1",
                "segment.bytes", "300000000",
                "max.message.bytes", "300000000"));
  }
}
