/**
 * What services share. A {@link dev.medallion.runtime.Deployment} joins a pipeline to the Kafka
 * cluster that it runs on, and every service starts from one.
 */
package dev.medallion.runtime;
