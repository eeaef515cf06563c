/** Filter: {@code where}. */
package dev.medallion.operators.internal.filter;
