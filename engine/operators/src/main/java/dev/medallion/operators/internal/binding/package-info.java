/**
 * Binds a table's plan to the schemas that its records turn out to have, once for each, while the
 * table runs.
 */
package dev.medallion.operators.internal.binding;
