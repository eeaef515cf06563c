/** History: every version of each key, with the period in which it held. */
package dev.medallion.operators.internal.history;
