package dev.medallion.watcher.ledger.internal;

import dev.medallion.watcher.read.internal.Gaps;

/**
 * What lets a large text file be read on from where it ended, when it has grown.
 *
 * @param size the bytes that it is about
 * @param gaps those of them that the next survey leaves out
 * @param identity tells the file from another that has taken its name; empty if nothing does
 * @param sampled a hash of the bytes outside the gaps, and of samples from within
 * @param hashState the masked state of the file's hash after those bytes, in Base64
 * @param verifiedSize how many bytes it had when all were last hashed
 * @param verifiedAt when that was, in epoch milliseconds
 */
public record FileCheckpoint(
    long size,
    Gaps gaps,
    String identity,
    long sampled,
    String hashState,
    long verifiedSize,
    long verifiedAt) {
  /** Whether the file has grown since all its bytes were hashed, so that an edit may be unseen. */
  public boolean restsOnSamples() {
    return verifiedSize < size;
  }
}
