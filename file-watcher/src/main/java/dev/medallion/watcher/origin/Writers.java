package dev.medallion.watcher.origin;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.nio.file.DirectoryIteratorException;
import java.nio.file.DirectoryStream;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermission;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** Finds the files that a process has open for writing, as far as Linux lets this user see. */
public final class Writers {
  static final boolean VISIBLE = System.getProperty("os.name", "").equals("Linux");

  private Writers() {}

  /** The paths of those among these files that are open for writing. */
  public static Set<String> holding(Collection<SeenFile> files) {
    List<SeenFile> local = files.stream().filter(file -> file.local() != null).toList();
    if (!VISIBLE || local.isEmpty()) {
      return Set.of();
    }
    Map<Path, String> wanted = new HashMap<>();
    for (SeenFile file : local) {
      try {
        wanted.put(requireNonNull(file.local()).toRealPath(), file.path());
      } catch (IOException gone) {
        // Nobody waits for a file that is no longer there.
      }
    }
    Set<String> held = new HashSet<>();
    for (Path process : children(Path.of("/proc"), "[0-9]*")) {
      for (Path descriptor : children(process.resolve("fd"), "*")) {
        try {
          String path = wanted.get(Files.readSymbolicLink(descriptor));
          // The link's own permissions are the mode that the file was opened in.
          if (path != null
              && Files.getPosixFilePermissions(descriptor, LinkOption.NOFOLLOW_LINKS)
                  .contains(PosixFilePermission.OWNER_WRITE)) {
            held.add(path);
          }
        } catch (IOException closed) {
          // Descriptors come and go while they are listed.
        }
      }
    }
    return held;
  }

  private static List<Path> children(Path folder, String names) {
    List<Path> children = new ArrayList<>();
    try (DirectoryStream<Path> listed = Files.newDirectoryStream(folder, names)) {
      listed.forEach(children::add);
    } catch (IOException | DirectoryIteratorException notOurs) {
      // Another user's process, or one that has just ended.
    }
    return children;
  }
}
