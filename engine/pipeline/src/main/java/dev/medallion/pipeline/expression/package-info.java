/**
 * Spark SQL expressions with ANSI mode off. {@code ExpressionCompiler} parses a text into {@code
 * Syntax}, which {@code Binder} turns into a tree of typed closures, {@code Term}s. Every operator
 * and function is one entry of {@code FunctionTable}, defined in the class of its family.
 */
package dev.medallion.pipeline.expression;
