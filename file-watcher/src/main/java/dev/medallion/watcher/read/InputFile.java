package dev.medallion.watcher.read;

import java.nio.file.Path;

/**
 * A file to read.
 *
 * @param size only this many bytes are read, since the file may be growing
 * @param path relative to the source, with '/'; it gives format hints and key=value folders
 */
public record InputFile(Path local, long size, String path) {}
