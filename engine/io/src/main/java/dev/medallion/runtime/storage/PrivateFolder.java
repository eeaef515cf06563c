package dev.medallion.runtime.storage;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFileAttributeView;
import java.nio.file.attribute.PosixFileAttributes;
import java.nio.file.attribute.PosixFilePermission;
import java.nio.file.attribute.PosixFilePermissions;
import java.nio.file.attribute.UserPrincipal;
import java.util.Optional;
import java.util.Set;

/** A folder at a known path in which no other user can have put anything. */
public final class PrivateFolder {
  private static final Set<PosixFilePermission> OWNER_ONLY =
      PosixFilePermissions.fromString("rwx------");

  private PrivateFolder() {}

  /** This user's folder for temporary files. */
  public static Optional<Path> temporary() {
    String user = System.getProperty("user.name", "").replaceAll("\\W", "_");
    return at(Path.of(System.getProperty("java.io.tmpdir"), "medallion-" + user));
  }

  /** Creates it if need be. Empty when it cannot be made, or is another's or open to others. */
  public static Optional<Path> at(Path folder) {
    try {
      if (Files.getFileAttributeView(folder, PosixFileAttributeView.class) == null) {
        // Windows keeps a user's home and temporary folders private itself.
        return Optional.of(Files.createDirectories(folder));
      }
      Files.createDirectories(folder, PosixFilePermissions.asFileAttribute(OWNER_ONLY));
      PosixFileAttributes found =
          Files.readAttributes(folder, PosixFileAttributes.class, LinkOption.NOFOLLOW_LINKS);
      UserPrincipal me =
          folder
              .getFileSystem()
              .getUserPrincipalLookupService()
              .lookupPrincipalByName(System.getProperty("user.name"));
      boolean isPrivate =
          found.isDirectory() && found.owner().equals(me) && found.permissions().equals(OWNER_ONLY);
      return isPrivate ? Optional.of(folder) : Optional.empty();
    } catch (IOException unusable) {
      return Optional.empty();
    }
  }
}
