/**
 * Which topics hold which table. A table is built in generations: a replay starts the next one in
 * new topics, and the sink swaps it in when it is whole. The catalog, kept in Kafka, is how
 * separate services agree on the current generation.
 */
package dev.medallion.runtime.catalog;
