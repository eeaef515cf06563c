/**
 * Reads a pipeline file into the model. The YAML becomes a tree of values that know their lines,
 * the environment and overrides are laid over it, and one class per section reads and checks it.
 */
package dev.medallion.pipeline.file;
