/** How the folders and URLs of a pipeline's lake lie to each other. */
package dev.medallion.pipeline.internal.lake;
