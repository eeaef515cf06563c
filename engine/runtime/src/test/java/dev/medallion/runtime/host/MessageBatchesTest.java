package dev.medallion.runtime.host;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.medallion.runtime.stream.State;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.kafka.common.TopicPartition;
import org.junit.jupiter.api.Test;

class MessageBatchesTest implements TaskPort {
  private static final TopicPartition FIRST = new TopicPartition("t-to-dedup", 0);
  private static final TopicPartition SECOND = new TopicPartition("t-to-dedup", 1);

  private record Sent(int partition, byte[] key, byte[] value) {}

  private final List<Sent> sent = new ArrayList<>();
  private final MessageBatches batches = new MessageBatches(this, "rows/0");

  @Test
  void messagesToOnePartitionShareRecordsAndKeepTheirOrder() {
    List<String> words = IntStream.range(0, 20_000).mapToObj(Integer::toString).toList();
    for (String word : words) {
      batches.add(FIRST, word.getBytes(UTF_8));
      batches.add(SECOND, new byte[0]);
    }
    batches.flush();

    assertThat(received(0)).isEqualTo(words);
    assertThat(received(1)).hasSize(20_000).containsOnly("");
    assertThat(sent).hasSize(5);
    assertThat(MessageBatches.senderOf(sent.get(0).key())).asString(UTF_8).isEqualTo("rows/0");
  }

  @Test
  void aLargeMessageGoesAloneAndAtOnce() {
    batches.add(FIRST, new byte[10]);
    batches.add(FIRST, new byte[500_000]);

    assertThat(sent).map(record -> record.value().length).containsExactly(15, 500_005);
    batches.discard();
  }

  @Test
  void aRecordOfAnEarlierReleaseIsOneMessage() {
    byte[] key = "rows/0".getBytes(UTF_8);
    byte[] message = {1, 0, 0, 0, 0};

    assertThat(MessageBatches.unpack(key, message)).containsExactly(message);
    assertThat(MessageBatches.senderOf(key)).isEqualTo(key);
  }

  @Test
  void aBatchThatIsCutShortIsPassedOnWhole() {
    batches.add(FIRST, new byte[10]);
    batches.flush();
    byte[] cut = Arrays.copyOf(sent.get(0).value(), 9);

    assertThat(MessageBatches.unpack(sent.get(0).key(), cut)).containsExactly(cut);
  }

  private List<String> received(int partition) {
    return sent.stream()
        .filter(record -> record.partition() == partition)
        .flatMap(record -> MessageBatches.unpack(record.key(), record.value()).stream())
        .map(message -> new String(message, UTF_8))
        .toList();
  }

  @Override
  public void send(String topic, int partition, byte[] key, byte[] value) {
    sent.add(new Sent(partition, key, value));
  }

  @Override
  public int task() {
    return 0;
  }

  @Override
  public State state() {
    throw new AssertionError("batches keep no state");
  }

  @Override
  public Path folder() {
    throw new AssertionError("batches keep no files");
  }

  @Override
  public void stopped(String reason) {
    throw new AssertionError(reason);
  }
}
