/** Write: puts rows into the table. */
package dev.medallion.operators.internal.write;
