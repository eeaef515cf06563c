/**
 * Hosts a table's plan on Kafka Streams. Each table is a topology and an application of its own, so
 * that one can stop, restart or be replayed while the others go on.
 */
package dev.medallion.runtime.host;
