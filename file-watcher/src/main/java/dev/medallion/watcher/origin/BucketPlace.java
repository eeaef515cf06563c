package dev.medallion.watcher.origin;

import dev.medallion.pipeline.internal.lake.FolderNames;
import dev.medallion.runtime.storage.Stores;
import dev.medallion.runtime.storage.internal.events.ObjectEvent;
import dev.medallion.watcher.origin.internal.LoggedFolder;
import java.util.List;
import java.util.stream.Stream;

/**
 * Where in a bucket a source is.
 *
 * @param wanted the key of its prefix or object, or a glob
 * @param lake the keys of the lake's folders that are in this bucket
 */
record BucketPlace(String bucket, String wanted, List<String> lake) {
  static BucketPlace of(String source, List<String> lakeFolders) {
    List<String> lake =
        lakeFolders.stream()
            .filter(folder -> Stores.scheme(folder).isPresent() && inOneBucket(source, folder))
            .map(BucketPlace::keyOf)
            .toList();
    return new BucketPlace(bucketOf(source), keyOf(source), lake);
  }

  /** The URL of the whole bucket. */
  static String rootOf(String url) {
    String[] parts = url.split("/", 4);
    return parts[0] + "//" + parts[2];
  }

  /** An Azure URL that names no account takes it from the credentials, so it may be any. */
  private static boolean inOneBucket(String one, String other) {
    List<String> roots =
        Stream.of(one, other).map(url -> FolderNames.canonical(rootOf(url))).toList();
    boolean bothNameAccounts = roots.stream().allMatch(root -> root.contains("@"));
    return roots.stream()
            .map(root -> bothNameAccounts ? root : root.replaceFirst("@[^/]*", ""))
            .distinct()
            .count()
        == 1;
  }

  private static String bucketOf(String url) {
    return url.split("/", 4)[2].split("@", -1)[0];
  }

  private static String keyOf(String url) {
    String[] parts = url.split("/", 4);
    return parts.length < 4 ? "" : parts[3].replaceFirst("/+$", "");
  }

  boolean isInLake(String key) {
    return lake.stream().anyMatch(folder -> key.startsWith(folder + "/"));
  }

  /** All of {@link #wanted} if it has no wildcard. */
  String folderBeforeWildcards() {
    String folder = wanted;
    while (Glob.hasWildcard(folder)) {
      folder = folder.substring(0, Math.max(folder.lastIndexOf('/'), 0));
    }
    return folder;
  }

  /** False if the event cannot change what a listing of the source finds. */
  boolean mayConcern(ObjectEvent event) {
    String key = event.key();
    String folder = folderBeforeWildcards();
    return event.bucket().equals(bucket)
        && !isInLake(key)
        && (isWithin(key, folder) || (event.folder() && isWithin(folder, key)) || isLogAbove(key));
  }

  /** Whether the key is in the log of a folder that the source is a part of. */
  boolean isLogAbove(String key) {
    return Stream.of(LoggedFolder.DELTA_LOG, LoggedFolder.SPARK_LOG)
        .mapToInt(log -> ("/" + key + "/").indexOf("/" + log + "/"))
        .anyMatch(at -> at >= 0 && wanted.startsWith(key.substring(0, at)));
  }

  private static boolean isWithin(String key, String folder) {
    return folder.isEmpty() || (key + "/").startsWith(folder + "/");
  }
}
