/**
 * Keeps copies of tables current in databases. The rows that differ between the exported version of
 * a Delta table and its latest go into the database in one transaction, with the new version and
 * the rows that were rejected. So an export may be repeated, raced or killed at any point.
 */
package dev.medallion.export;
