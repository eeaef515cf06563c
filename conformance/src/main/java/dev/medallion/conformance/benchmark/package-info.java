/**
 * The benchmark: one job done by Medallion and by Spark on the same files, and Medallion's own
 * figures for scale. docs/performance.md gives the method and the results.
 */
package dev.medallion.conformance.benchmark;
