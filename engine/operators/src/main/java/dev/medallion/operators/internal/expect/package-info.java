/** Expect: the rules of {@code expect}. */
package dev.medallion.operators.internal.expect;
