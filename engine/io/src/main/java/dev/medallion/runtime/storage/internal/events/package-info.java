/** The queues through which a cloud tells of changes to a bucket's objects. */
package dev.medallion.runtime.storage.internal.events;
