package dev.medallion.testing;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;
import org.apache.kafka.common.Uuid;
import org.apache.kafka.common.message.DescribeConfigsResponseData;
import org.apache.kafka.common.message.DescribeTopicPartitionsResponseData;
import org.apache.kafka.common.message.MetadataRequestData;
import org.apache.kafka.common.message.MetadataResponseData;
import org.apache.kafka.common.message.OffsetCommitResponseData;
import org.apache.kafka.common.message.SyncGroupResponseData;
import org.apache.kafka.common.protocol.ApiMessage;
import org.apache.kafka.common.protocol.Errors;

/**
 * Two brokers of three have not heard of some topics yet. Of the first nine answers of each kind
 * that a client gets about those, only every third knows them. Kafka Streams learns of them only
 * after its first rebalance.
 */
public final class StaleBrokers implements KafkaProxy.Edit {
  private static final short UNKNOWN = Errors.UNKNOWN_TOPIC_OR_PARTITION.code();

  private final Predicate<String> isNew;
  private final Map<List<Object>, Integer> answers = new HashMap<>();
  private boolean assigned;

  public StaleBrokers(Predicate<String> isNew) {
    this.isNew = name -> name != null && isNew.test(name);
  }

  @Override
  public synchronized void apply(String client, ApiMessage request, ApiMessage answer) {
    boolean listing = request instanceof MetadataRequestData asked && asked.topics() == null;
    List<Runnable> denials = new ArrayList<>();
    if (answer instanceof MetadataResponseData metadata) {
      for (var topic : metadata.topics()) {
        if (isNew.test(topic.name())) {
          denials.add(
              listing
                  ? () -> metadata.topics().remove(topic)
                  : () ->
                      topic.setErrorCode(UNKNOWN).setTopicId(Uuid.ZERO_UUID).partitions().clear());
        }
      }
    } else if (answer instanceof DescribeTopicPartitionsResponseData described) {
      described.topics().stream()
          .filter(topic -> isNew.test(topic.name()))
          .forEach(topic -> denials.add(() -> topic.setErrorCode(UNKNOWN).partitions().clear()));
    } else if (answer instanceof DescribeConfigsResponseData configs) {
      configs.results().stream()
          .filter(topic -> isNew.test(topic.resourceName()))
          .forEach(topic -> denials.add(() -> topic.setErrorCode(UNKNOWN).configs().clear()));
    } else if (answer instanceof OffsetCommitResponseData committed) {
      committed.topics().stream()
          .filter(topic -> isNew.test(topic.name()))
          .flatMap(topic -> topic.partitions().stream())
          .forEach(partition -> denials.add(() -> partition.setErrorCode(UNKNOWN)));
    }
    assigned |= answer instanceof SyncGroupResponseData;
    if (!denials.isEmpty() && isBehind(client, answer, listing)) {
      denials.forEach(Runnable::run);
    }
  }

  private boolean isBehind(String client, ApiMessage answer, boolean listing) {
    if (client.matches(".*StreamThread-\\d+-consumer")) {
      return !assigned;
    }
    int count = answers.merge(List.of(client, answer.apiKey(), listing), 1, Integer::sum);
    return count < 9 && count % 3 != 0;
  }
}
