/**
 * Rows as Kafka record values: a zero byte, a 4-byte schema id and an Avro body, which is
 * Confluent's wire format. The body starts with an {@link dev.medallion.schemas.wire.Envelope}, and
 * each column follows as a union of null and its type.
 */
package dev.medallion.schemas.wire;
