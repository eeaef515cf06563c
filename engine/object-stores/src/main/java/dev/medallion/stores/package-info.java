/**
 * S3 and Azure Blob Storage as stores. A {@code Bucket} makes single requests through its cloud's
 * SDK; {@code RemoteStore} builds paging, retries, resumed downloads and uploads in parts on them,
 * once for both. {@code SqsQueue} and {@code AzureQueue} bring the events of each.
 */
package dev.medallion.stores;
