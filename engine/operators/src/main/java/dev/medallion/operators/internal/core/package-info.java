/** What an operator is, and what it can reach while it runs. */
package dev.medallion.operators.internal.core;
