/**
 * A Kafka topic as a source: JSON or Confluent-framed Avro records become raw rows, and the offsets
 * commit with them. {@link dev.medallion.watcher.topic.TopicFeed} is public for the watcher only.
 */
package dev.medallion.watcher.topic;
