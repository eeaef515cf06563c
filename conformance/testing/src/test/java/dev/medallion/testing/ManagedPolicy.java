package dev.medallion.testing;

import java.util.List;
import java.util.Map;
import org.apache.kafka.common.errors.InvalidConfigurationException;
import org.apache.kafka.common.errors.PolicyViolationException;
import org.apache.kafka.server.policy.AlterConfigPolicy;
import org.apache.kafka.server.policy.CreateTopicPolicy;

/**
 * Refuses settings with the errors and in the manner that managed clusters are reported to. A
 * topic's name chooses the cluster, and the schemas topic is on MSK Serverless.
 */
public final class ManagedPolicy implements CreateTopicPolicy, AlterConfigPolicy {
  static final Map<String, String> BROKER =
      Map.of(
          "create.topic.policy.class.name", ManagedPolicy.class.getName(),
          "alter.config.policy.class.name", ManagedPolicy.class.getName());

  private static final String LARGEST = "max.message.bytes";
  private static final List<String> MSK_ALLOWS =
      List.of("compression.type", LARGEST, "retention.bytes", "retention.ms", "cleanup.policy");

  @Override
  public void validate(CreateTopicPolicy.RequestMetadata request) {
    check(request.topic(), request.configs());
  }

  @Override
  public void validate(AlterConfigPolicy.RequestMetadata request) {
    check(request.resource().name(), request.configs());
  }

  @Override
  public void configure(Map<String, ?> settings) {}

  @Override
  public void close() {}

  private static void check(String topic, Map<String, String> settings) {
    long largest = Long.parseLong(settings.getOrDefault(LARGEST, "0"));
    if (topic.startsWith("confluent") && largest > 8 << 20) {
      throw new PolicyViolationException(
          "Config property '%s' with value '%s' exceeded max limit of 8388608."
              .formatted(LARGEST, largest));
    }
    if (topic.startsWith("msk") || topic.startsWith("_medallion")) {
      for (String setting : settings.keySet()) {
        if (!MSK_ALLOWS.contains(setting)) {
          throw new InvalidConfigurationException(
              "Can't alter topic configuration %s. Only these are alterable: %s."
                  .formatted(setting, MSK_ALLOWS));
        }
      }
      if (largest > 8 << 20) {
        throw new InvalidConfigurationException("The value of " + LARGEST + " is too large.");
      }
    }
    if (topic.startsWith("brief")) {
      for (String setting : List.of("retention.bytes", "retention.ms")) {
        if ("-1".equals(settings.get(setting))) {
          throw new PolicyViolationException(setting + " must have a limit.");
        }
      }
    }
  }
}
