package dev.medallion.runtime.host;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.consumer.ConsumerRecords;
import org.apache.kafka.clients.consumer.OffsetAndMetadata;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.header.internals.RecordHeaders;
import org.apache.kafka.common.record.TimestampType;
import org.junit.jupiter.api.Test;

class BundleTest {
  private static final TopicPartition ORDERS = new TopicPartition("orders", 0);
  private static final TopicPartition RETURNS = new TopicPartition("returns", 0);

  @Test
  void recordsOfOneTimeTravelAsOneThatHasTheFirstOffset() {
    List<ConsumerRecord<byte[], byte[]>> records = List.of(record(4, 100), record(5, 100));

    List<ConsumerRecord<byte[], byte[]>> carriers = pack(records, 6);

    assertThat(carriers).hasSize(1);
    assertThat(carriers.get(0).offset()).isEqualTo(4);
    assertThat(carriers.get(0).timestamp()).isEqualTo(100);
    assertThat(bundles(carriers)).containsExactly(new Bundle(records, 6));
  }

  @Test
  void aNewTimeStartsANewBundleAndEachEndsPastItsMarkers() {
    List<ConsumerRecord<byte[], byte[]>> records =
        List.of(record(0, 100), record(1, 100), record(3, 200), record(4, 100));

    assertThat(bundles(pack(records, 6)))
        .containsExactly(
            new Bundle(records.subList(0, 2), 3),
            new Bundle(records.subList(2, 3), 4),
            new Bundle(records.subList(3, 4), 6));
  }

  @Test
  void aPartitionThatPassedOnlyMarkersGetsAnEmptyBundle() {
    Map<TopicPartition, OffsetAndMetadata> next =
        Map.of(ORDERS, new OffsetAndMetadata(1), RETURNS, new OffsetAndMetadata(9));

    ConsumerRecords<byte[], byte[]> packed =
        Bundle.pack(new ConsumerRecords<>(Map.of(ORDERS, List.of(record(0, 100))), next));

    assertThat(bundles(packed.records(RETURNS))).containsExactly(new Bundle(List.of(), 9));
    assertThat(packed.records(RETURNS).get(0).offset()).isEqualTo(9);
    assertThat(packed.nextOffsets()).isEqualTo(next);
  }

  @Test
  void aRecordWithNoTimeIsCarriedAtZeroBecauseStreamsRefusesANegativeTime() {
    assertThat(pack(List.of(record(0, -1)), 1).get(0).timestamp()).isZero();
  }

  @Test
  void anEmptyPollStaysEmpty() {
    assertThat(Bundle.pack(ConsumerRecords.empty())).isEmpty();
  }

  @Test
  void aHeaderOfTheSameNameFromATopicIsNoBundle() {
    assertThat(Bundle.in(new RecordHeaders().add("medallion.bundle", new byte[0]))).isNull();
  }

  private static List<ConsumerRecord<byte[], byte[]>> pack(
      List<ConsumerRecord<byte[], byte[]>> records, long next) {
    return Bundle.pack(
            new ConsumerRecords<>(
                Map.of(ORDERS, records), Map.of(ORDERS, new OffsetAndMetadata(next))))
        .records(ORDERS);
  }

  private static List<Bundle> bundles(List<ConsumerRecord<byte[], byte[]>> carriers) {
    return carriers.stream().map(carrier -> Bundle.in(carrier.headers())).toList();
  }

  private static ConsumerRecord<byte[], byte[]> record(long offset, long time) {
    return new ConsumerRecord<>(
        ORDERS.topic(),
        0,
        offset,
        time,
        TimestampType.CREATE_TIME,
        0,
        1,
        null,
        new byte[1],
        new RecordHeaders(),
        Optional.empty());
  }
}
