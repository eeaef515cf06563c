/** Project and Union: give a row the values of its new columns. */
package dev.medallion.operators.internal.project;
