/**
 * Makes silver tables. Their keys become a logical plan of Scan, Union, Dedup, Project, Filter,
 * Expect and Latest or History, in that order, which the shared operators run.
 */
package dev.medallion.silver;
