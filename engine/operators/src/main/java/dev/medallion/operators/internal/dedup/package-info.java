/**
 * Dedup: the first of equal rows. Over rows that only come it keeps fingerprints, for ever or for a
 * span of time. Over rows that may go it keeps every row, so that a duplicate can take over.
 */
package dev.medallion.operators.internal.dedup;
