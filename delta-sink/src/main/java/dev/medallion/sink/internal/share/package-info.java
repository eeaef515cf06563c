/**
 * Divides a pipeline's tables among the running copies of the sink, through a Kafka consumer group.
 * This only saves work. A commit holds its offsets, so a table stays exact even while two copies
 * believe that it is theirs.
 */
package dev.medallion.sink.internal.share;
