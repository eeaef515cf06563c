/**
 * Column types and row schemas. A row is an {@code Object[]} in its schema's order; {@link
 * dev.medallion.schemas.ColumnType.Kind} says which Java class holds each type.
 */
package dev.medallion.schemas;
