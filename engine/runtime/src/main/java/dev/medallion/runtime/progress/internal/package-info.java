/**
 * The progress topic, on which the writer of each partition reports where whole scans end, and its
 * readers. Shared between Medallion's modules, and not offered to other programs.
 */
package dev.medallion.runtime.progress.internal;
