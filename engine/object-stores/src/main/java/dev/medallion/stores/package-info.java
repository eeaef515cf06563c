/**
 * S3 and Azure Blob Storage as stores. A {@code Bucket} makes single requests through its cloud's
 * SDK; {@code RemoteStore} builds paging, retries, resumed downloads and uploads in parts on them,
 * once for both.
 */
package dev.medallion.stores;
