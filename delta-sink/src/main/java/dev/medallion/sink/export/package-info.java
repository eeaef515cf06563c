/** The released name of the export, which is now {@link dev.medallion.export}. */
package dev.medallion.sink.export;
