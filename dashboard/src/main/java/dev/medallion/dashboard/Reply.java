package dev.medallion.dashboard;

/** An HTTP response. */
record Reply(int status, String type, String body) {
  static final Reply NOT_FOUND = text(404, "There is no such page.");

  static Reply text(int status, String message) {
    return new Reply(status, "text/plain", message);
  }
}
