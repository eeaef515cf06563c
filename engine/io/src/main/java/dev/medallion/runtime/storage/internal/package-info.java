/** Temporary files. Public only for other modules of Medallion. */
package dev.medallion.runtime.storage.internal;
