/**
 * Where files come from: a folder, a bucket or a web server, each listed, watched and fetched in
 * its own way. Its classes are public for the watcher's other packages only.
 */
package dev.medallion.watcher.origin;
