package dev.medallion.lake;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * Spells the folders of files as their disk does. One that ignores letter case, as a Mac's does,
 * puts {@code city=oslo/a} in an existing {@code city=Oslo}. The log must then say so too, or a
 * sweep would take the listed file for an orphan, and a copy in a bucket would lack it.
 */
final class DiskSpelling {
  private final Path root;

  /** Each folder is listed once, so all files must be in place before the first is asked about. */
  private final Map<Path, Set<String>> listings = new HashMap<>();

  DiskSpelling(Path root) {
    this.root = root;
  }

  /** {@code key} is a file's path below the root. */
  String of(String key) throws IOException {
    String[] names = key.split("/", -1);
    Path parent = root;
    for (int i = 0; i < names.length - 1; i++) {
      Set<String> found = namesIn(parent);
      if (!found.contains(names[i])) {
        names[i] = found.stream().filter(names[i]::equalsIgnoreCase).findAny().orElse(names[i]);
      }
      parent = parent.resolve(names[i]);
    }
    return String.join("/", names);
  }

  private Set<String> namesIn(Path folder) throws IOException {
    Set<String> names = listings.get(folder);
    if (names == null) {
      try (Stream<Path> children = Files.list(folder)) {
        names = children.map(child -> child.getFileName().toString()).collect(Collectors.toSet());
      }
      listings.put(folder, names);
    }
    return names;
  }
}
