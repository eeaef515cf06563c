/** The parts of a stage's durable state, and maps built on them. */
package dev.medallion.operators.internal.state;
