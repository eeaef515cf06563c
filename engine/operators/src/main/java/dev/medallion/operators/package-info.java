/** The operators that silver and gold tables are made of. */
package dev.medallion.operators;
