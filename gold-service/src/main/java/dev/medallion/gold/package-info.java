/**
 * Keeps gold tables current as rows come, change and go. Their keys become a logical plan of Scan,
 * Watermark, Join, Filter and Aggregate or Project, in that order, which the shared operators run.
 */
package dev.medallion.gold;
