/**
 * Writes each topic to its Delta table. A table has a worker of its own, so one's fault holds up no
 * other, and its offsets go in the same commit as its rows. The workers take turns on a bounded
 * number of threads, and one that sleeps has neither a thread nor a consumer.
 */
package dev.medallion.sink;
