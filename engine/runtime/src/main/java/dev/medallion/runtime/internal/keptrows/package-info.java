/**
 * The rules of {@code --keep-old-rows}: whether a table can go on from its stored rows and state
 * under a changed definition, or must be replayed.
 */
package dev.medallion.runtime.internal.keptrows;
