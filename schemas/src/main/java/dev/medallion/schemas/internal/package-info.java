/** Public only for Medallion's other modules. It may change in any release. */
package dev.medallion.schemas.internal;
