/** Folders and buckets behind one interface, for sources and for the lake. */
package dev.medallion.runtime.storage;
