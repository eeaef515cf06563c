/** The meta tables: their columns, and the records that services send to them. */
package dev.medallion.runtime.meta;
