/** Latest: the last version of each key. */
package dev.medallion.operators.internal.latest;
