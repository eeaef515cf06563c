/** The schema registry as its clients see it. */
package dev.medallion.schemas.registry;
