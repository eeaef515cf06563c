package dev.medallion.cli.init;

import java.util.List;
import java.util.Objects;

/**
 * The files of one table.
 *
 * @param folder where they lie, relative to the folder that was asked about: empty, or ending in /
 * @param glob what selects them there; empty when they are all that it holds
 * @param name what they have in common; empty when only their folder can name them
 */
record FileGroup(String folder, String glob, String name, List<FoundFile> files) {
  List<Sample> samples() {
    return files.stream().map(FoundFile::sample).filter(Objects::nonNull).toList();
  }
}
