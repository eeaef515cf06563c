package dev.medallion.operators.internal.dedup;

/**
 * The end of a block in the log of fingerprints.
 *
 * @param count how many fingerprints the log holds up to here
 * @param digest of them all, which tells this log from one that was rolled back
 */
record LogPosition(long count, long digest) {
  static final LogPosition START = new LogPosition(0, 0);
}
