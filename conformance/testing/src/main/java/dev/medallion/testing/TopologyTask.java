package dev.medallion.testing;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.medallion.runtime.host.Activity;
import dev.medallion.runtime.host.TableSetting;
import dev.medallion.runtime.host.TableTopology;
import dev.medallion.runtime.internal.memory.MemoryState;
import dev.medallion.runtime.internal.memory.MemoryTopics;
import dev.medallion.runtime.stream.State;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.Properties;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.serialization.ByteArrayDeserializer;
import org.apache.kafka.common.serialization.ByteArraySerializer;
import org.apache.kafka.streams.StreamsConfig;
import org.apache.kafka.streams.TopologyTestDriver;

/** A table's real topology on a TopologyTestDriver, which commits after every record. */
final class TopologyTask implements DrivenTask {
  private static final String STORE = "state";
  private static final byte[] PAST_ALL_KEYS = {(byte) 0xFF};
  private static final byte[] POSITIONS = "\0position ".getBytes(UTF_8);

  private final TopologyTestDriver driver;
  private final Activity activity = new Activity();
  private final List<TopicPartition> inputs;
  private final Durable durable;
  private final MemoryTopics logs;
  private boolean started;

  @SuppressWarnings("deprecation") // The builder that replaces this constructor adds nothing here.
  TopologyTask(TableSetting setting, Path folder, Durable durable, MemoryTopics logs) {
    Properties settings = new Properties();
    settings.put(StreamsConfig.APPLICATION_ID_CONFIG, setting.topic());
    settings.put(StreamsConfig.STATE_DIR_CONFIG, folder.toString());
    settings.put(StreamsConfig.PROCESSING_GUARANTEE_CONFIG, StreamsConfig.EXACTLY_ONCE_V2);
    settings.put(StreamsConfig.TRANSACTIONAL_STATE_STORES_CONFIG, true);
    this.driver = new TopologyTestDriver(TableTopology.of(setting, activity), settings);
    this.inputs = setting.inputs(setting.plan().stages());
    this.durable = durable;
    this.logs = logs;
    // The driver numbers records from 0 again, so the stored positions would hide them.
    durable.state.forEach(
        (key, value) -> {
          if (Arrays.mismatch(key, POSITIONS) != POSITIONS.length) {
            store().put(key, value);
          }
        });
  }

  @Override
  public boolean advance() {
    boolean worked = !started;
    if (!started) {
      started = true;
      driver.advanceWallClockTime(Duration.ofMillis(10));
    }
    for (TopicPartition input : inputs) {
      List<byte[]> log = logs.of(input);
      for (byte[] record : log.subList(durable.offsets.getOrDefault(input, 0), log.size())) {
        driver
            .createInputTopic(input.topic(), new ByteArraySerializer(), new ByteArraySerializer())
            .pipeInput(record);
        worked = true;
      }
      durable.offsets.put(input, log.size());
    }
    for (String topic : driver.producedTopicNames()) {
      logs.of(new TopicPartition(topic, 0))
          .addAll(
              driver
                  .createOutputTopic(
                      topic, new ByteArrayDeserializer(), new ByteArrayDeserializer())
                  .readValuesToList());
    }
    durable.state = new MemoryState();
    store()
        .scan(
            new byte[0],
            PAST_ALL_KEYS,
            (key, value) -> {
              durable.state.put(key, value);
              return true;
            });
    return worked;
  }

  @Override
  public void close() {
    driver.close();
  }

  @Override
  public Optional<String> stopReason() {
    return activity.stopReason().or(activity::waitReason);
  }

  private State store() {
    return (State) driver.getStateStore(STORE);
  }
}
