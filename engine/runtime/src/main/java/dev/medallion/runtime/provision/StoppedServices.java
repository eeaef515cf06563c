package dev.medallion.runtime.provision;

import dev.medallion.runtime.catalog.Topics;
import dev.medallion.runtime.kafka.Cluster;
import dev.medallion.runtime.kafka.Waiting;
import dev.medallion.schemas.MedallionException;
import java.time.Duration;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import org.apache.kafka.clients.admin.GroupListing;
import org.apache.kafka.common.GroupState;

/** The check of a command that must not work beside a running pipeline, on whichever machine. */
public final class StoppedServices {
  private static final Duration POLL = Duration.ofMillis(250);

  /** A member that was killed, or that left without a word, stays in its group for a session. */
  private static final Duration TIME_TO_LEAVE = Cluster.SESSION.plusSeconds(5);

  private StoppedServices() {}

  /** The consumer group of the copies of a separate sink. */
  public static String sinkGroup(String pipeline) {
    return pipeline + ".delta-sink";
  }

  /**
   * Returns once none of the tables is being made, and no separate sink runs.
   *
   * @param groups the tables' consumer groups, which have the names of their topics
   */
  public static void require(Cluster cluster, String pipeline, Set<String> groups) {
    Set<String> all = new HashSet<>(groups);
    all.add(sinkGroup(pipeline));
    long deadline = System.nanoTime() + TIME_TO_LEAVE.toNanos();
    for (List<String> running = running(cluster, all);
        !running.isEmpty();
        running = running(cluster, all)) {
      if (System.nanoTime() - deadline > 0) {
        throw new MedallionException(
            "A service of pipeline %s is still running (group %s). Stop them all, then try again."
                .formatted(pipeline, running.get(0)));
      }
      Waiting.pause(POLL);
    }
  }

  /** Returns once no service works on these topics. */
  public static void require(Cluster cluster, Topics topics) {
    require(
        cluster,
        topics.prefix(),
        topics.ids().keySet().stream()
            .filter(topic -> topic.startsWith(topics.prefix() + "."))
            .collect(Collectors.toSet()));
  }

  private static List<String> running(Cluster cluster, Set<String> groups) {
    return cluster.await("list groups", cluster.admin().listGroups().all()).stream()
        .filter(group -> group.groupState().filter(state -> state != GroupState.EMPTY).isPresent())
        .map(GroupListing::groupId)
        .filter(groups::contains)
        .sorted()
        .toList();
  }
}
