/**
 * Types raw rows. {@link dev.medallion.bronze.BronzeColumns} decides which columns a table has,
 * {@link dev.medallion.bronze.RowTyper} converts records of one raw schema and rescues what does
 * not fit, and {@link dev.medallion.bronze.BronzeService} runs both as a table's step.
 */
package dev.medallion.bronze;
