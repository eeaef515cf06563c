/** A real Kafka broker and a schema registry server, for running with no cluster. */
package dev.medallion.embedded;
