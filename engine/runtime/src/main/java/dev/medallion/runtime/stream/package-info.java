/**
 * What a service writes to make a table: a {@link dev.medallion.runtime.stream.TablePlan} of {@link
 * dev.medallion.runtime.stream.Step}s. The {@code host} package runs it on Kafka Streams.
 */
package dev.medallion.runtime.stream;
