/** Shared between Medallion's modules, and not offered to other programs. */
package dev.medallion.runtime.internal;
