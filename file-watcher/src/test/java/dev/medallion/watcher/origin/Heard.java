package dev.medallion.watcher.origin;

import dev.medallion.watcher.origin.internal.LoggedFolder;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;

/** Remembers what an origin reports. */
final class Heard implements Origin.Listener {
  final List<LoggedFolder> tables = new ArrayList<>();
  final Map<String, SeenFile> seen = new TreeMap<>();
  final Map<String, SeenFile> delivered = new TreeMap<>();

  final List<String> gone = new ArrayList<>();

  static Heard listing(Origin origin) throws IOException {
    Heard heard = new Heard();
    origin.list(heard);
    return heard;
  }

  @Override
  public void deltaTable(LoggedFolder table) {
    tables.add(table);
  }

  @Override
  public void gone(String path) {
    gone.add(path);
  }

  @Override
  public void seen(SeenFile file) {
    seen.put(file.path(), file);
  }

  @Override
  public void delivered(SeenFile file) {
    delivered.put(file.path(), file);
  }
}
