/**
 * Turns a source into scans of raw rows: which files are ready, what to do with each, and doing it.
 * Its classes are public for the watcher's other packages only.
 */
package dev.medallion.watcher.feed;
