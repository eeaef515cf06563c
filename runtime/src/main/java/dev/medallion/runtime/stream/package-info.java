/**
 * Hosts a table's logic on Kafka Streams. A service describes a table as a {@link
 * dev.medallion.runtime.stream.TablePlan} of {@link dev.medallion.runtime.stream.Step}s; this
 * package makes it a topology, and runs that as an application of its own, so that one table can
 * stop, restart or be replayed while the others go on.
 */
package dev.medallion.runtime.stream;
