/**
 * The pipeline file as a checked model. Each record mirrors a section of the file, and text that
 * can prove wrong once data arrives keeps its line for the message.
 */
package dev.medallion.pipeline;
