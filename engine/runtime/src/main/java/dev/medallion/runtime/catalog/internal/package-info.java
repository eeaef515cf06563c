/** How the catalog is stored in Kafka. */
package dev.medallion.runtime.catalog.internal;
