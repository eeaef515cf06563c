package dev.medallion.dashboard;

import dev.medallion.runtime.http.WebServer.Answer;

/** The dashboard's HTTP responses, which are all UTF-8. */
final class Answers {
  static final Answer NOT_FOUND = text(404, "There is no such page.");

  private Answers() {}

  static Answer ok(String type, String body) {
    return new Answer(200, type + "; charset=utf-8", body);
  }

  static Answer text(int status, String message) {
    return new Answer(status, "text/plain; charset=utf-8", message);
  }
}
