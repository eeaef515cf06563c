/** Kafka clients that Medallion's modules share, and that are not offered to other programs. */
package dev.medallion.runtime.kafka.internal;
