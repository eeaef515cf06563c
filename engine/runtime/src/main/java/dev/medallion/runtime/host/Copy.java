package dev.medallion.runtime.host;

import java.nio.file.Path;

/**
 * One running copy of a service.
 *
 * @param id the same after a restart, so that it replaces its dead predecessor in each consumer
 *     group at once, and nobody waits for that one's session to time out
 * @param folder for its state stores
 */
public record Copy(String id, Path folder) {}
