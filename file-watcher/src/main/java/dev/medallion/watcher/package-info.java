/**
 * The service that finds what is new in each bronze table's source and publishes it, exactly once,
 * to the table's raw topic. {@link dev.medallion.watcher.FileWatcher} is the way in.
 */
package dev.medallion.watcher;
