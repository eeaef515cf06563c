package dev.medallion.runtime.host;

import java.nio.file.Path;

/**
 * One running copy of a service.
 *
 * @param id the same after a restart, so that the copy takes its own place in each group at once
 *     and nobody waits for its former self to time out
 * @param folder for its state stores
 */
public record Copy(String id, Path folder) {}
