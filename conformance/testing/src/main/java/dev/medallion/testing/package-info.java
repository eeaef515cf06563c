/** Support for the other modules' tests: a real broker, and table plans run without one. */
package dev.medallion.testing;
