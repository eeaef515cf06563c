package dev.medallion.runtime.storage.internal.events;

/**
 * A hint that something was written or removed at a key. It does not say which, since events come
 * late and out of order: only the store can tell what is there now.
 *
 * @param bucket or Azure's container
 * @param folder whether it is about a whole folder, as when one is renamed in Data Lake Storage
 */
public record ObjectEvent(String bucket, String key, boolean folder) {}
