/** Join: a left join to a table on its unique key, where both sides may change. */
package dev.medallion.operators.internal.join;
