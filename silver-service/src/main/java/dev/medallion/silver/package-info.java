/**
 * Makes silver tables. A row passes {@code Union}, {@code Dedup}, a {@code Program} (derived
 * columns, the filter and the expectations), {@code Latest} or {@code History}, and {@code Output}.
 * With one partition these share a task; with several, rows are routed by key before the dedup and
 * before the versions. When an input's rows can change, each step stores what it did with a row, so
 * that taking the row back undoes exactly that.
 */
package dev.medallion.silver;
