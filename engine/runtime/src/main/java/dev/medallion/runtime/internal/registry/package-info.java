/**
 * Notices when a pipeline is pointed at another schema registry than the one that holds its
 * schemas, before any record is read with the wrong columns.
 */
package dev.medallion.runtime.internal.registry;
