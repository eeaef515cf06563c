/** Tables compiled against the schemas of their inputs, and the check of a whole pipeline. */
package dev.medallion.pipeline.plan;
