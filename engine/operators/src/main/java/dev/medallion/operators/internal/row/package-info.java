/**
 * A row on its way through the operators. It stays in the records that it was read from, and only
 * the columns that an expression needs are decoded.
 */
package dev.medallion.operators.internal.row;
