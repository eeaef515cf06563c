/**
 * Whole scans: which scans of each source a task or a table holds completely. A scan is one look at
 * a source, and the rows that it found. docs/architecture.md describes how their ends are passed
 * on.
 */
package dev.medallion.runtime.progress;
