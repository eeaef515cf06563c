package dev.medallion.stores;

import dev.medallion.pipeline.PipelineException;

/**
 * A place in a bucket, as the user wrote it.
 *
 * @param authority the bucket, or {@code container@host}
 * @param prefix empty, or a path that ends in a slash
 */
record StoreUrl(String scheme, String authority, String prefix) {
  static StoreUrl parse(String url) {
    String[] parts = url.split("/", 4);
    if (parts[2].matches(".*[:?].*") || url.matches("(?i).*[?&](sig|x-amz-signature)=.*")) {
      throw new PipelineException(
          "%s// URLs cannot hold a credential or a port. Put them in the \"storage\" section."
              .formatted(parts[0]));
    }
    String path = parts.length < 4 ? "" : parts[3];
    return new StoreUrl(parts[0].replace(":", ""), parts[2], asFolder(path));
  }

  /** The name in the bucket of a store's key. */
  String name(String key) {
    return prefix + key;
  }

  String key(String name) {
    return name.substring(prefix.length());
  }

  /** What the names of the objects in a folder start with. */
  String folder(String folder) {
    return prefix + asFolder(folder);
  }

  String describe(String key) {
    return (scheme + "://" + authority + "/" + name(key)).replaceFirst("/$", "");
  }

  private static String asFolder(String path) {
    String bare = path.replaceFirst("/+$", "");
    return bare.isEmpty() ? "" : bare + "/";
  }
}
