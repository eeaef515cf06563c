package dev.medallion.watcher.origin.internal;

/** A file's bytes from one place up to another. */
public record ByteRange(long from, long to) {}
