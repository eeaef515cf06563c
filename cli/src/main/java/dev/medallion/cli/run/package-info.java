/** Wires the services into one process, and takes them from start to a clean stop. */
package dev.medallion.cli.run;
