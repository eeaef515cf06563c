package dev.medallion.bronze;

/** A table's columns at one point in the order of arrival, and the id of its rows' schema then. */
record RegisteredColumns(int schemaId, BronzeColumns columns) {}
