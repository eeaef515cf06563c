/**
 * Seeded generators of the rows under {@code examples/}. Every row is made up, and the same code
 * always gives the same rows.
 */
package dev.medallion.conformance.examples;
