/** Bytes that stand for values: to find them, to tell them apart and to sort them. */
package dev.medallion.operators.internal.key;
