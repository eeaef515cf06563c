/** The Kafka cluster: client settings, topic administration, and reading small topics whole. */
package dev.medallion.runtime.kafka;
