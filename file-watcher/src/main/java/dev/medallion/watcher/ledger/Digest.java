package dev.medallion.watcher.ledger;

/** The first {@code size} bytes of a file, by their XXH3 hash. */
public record Digest(long size, long hash) {}
