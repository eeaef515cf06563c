package dev.medallion.watcher.read;

import dev.medallion.watcher.read.TextFile.Continuation;
import dev.medallion.watcher.read.internal.Gaps.Gap;

/**
 * A chunk that the survey's own cursor has left out. All its rows are data.
 *
 * @param rowsBefore how many rows of the file are above it
 * @param cursors read it as the survey's cursor would have
 */
record SkippedChunk(Gap gap, long rowsBefore, Continuation cursors) {}
