/**
 * Follows the tables when {@code lake}, {@code location} or {@code was} gives them other folders,
 * and keeps track of the copies that this leaves.
 */
package dev.medallion.cli.run.internal.places;
