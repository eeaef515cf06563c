/**
 * Creates the topics that a pipeline file needs, and deletes those that a replay or a reset leaves
 * behind. Every check comes before the first change, so a refusal changes nothing.
 */
package dev.medallion.runtime.provision;
