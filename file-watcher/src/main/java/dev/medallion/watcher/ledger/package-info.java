/**
 * The ledger of what each source has loaded, and the transactions that commit it together with the
 * rows. Its classes are public for the watcher's other packages only.
 */
package dev.medallion.watcher.ledger;
