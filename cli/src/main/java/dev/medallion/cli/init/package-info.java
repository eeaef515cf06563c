/**
 * Writes a first pipeline for a folder: looks at its files, groups those that belong together, and
 * gives each group a path that selects it and nothing else.
 */
package dev.medallion.cli.init;
