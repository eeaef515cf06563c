package dev.medallion.cli.run;

import java.util.Map;
import org.apache.kafka.common.TopicPartition;

/**
 * How far a sleeping table has come.
 *
 * @param positions its committed offsets, in its inputs and in the topics between its stages
 * @param reports the scan reports that it has acted on
 */
record SleepPoint(Map<TopicPartition, Long> positions, String reports) {}
