/**
 * Main classes that give Spark's answer to a question. They see Spark and Delta but nothing of
 * Medallion, and the tests start them through {@code SparkProcess}.
 */
package dev.medallion.conformance.spark;
