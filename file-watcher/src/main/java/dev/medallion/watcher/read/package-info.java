/**
 * Reads a file twice, streaming. The survey finds its layout, checks every row and learns each
 * column's type and spelling, so a refused file loads nothing. The second pass writes raw records.
 */
package dev.medallion.watcher.read;
