/** Watermark: which rows are late, and which groups can close. */
package dev.medallion.operators.internal.watermark;
