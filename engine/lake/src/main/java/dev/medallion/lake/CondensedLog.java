package dev.medallion.lake;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.delta.storage.CloseableIterator;
import io.delta.storage.LogStore;
import java.io.IOException;
import java.net.URI;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.FileStatus;
import org.apache.hadoop.fs.FileSystem;
import org.apache.hadoop.fs.FilterFileSystem;
import org.apache.hadoop.fs.Path;

/**
 * The log that Delta Standalone sees during one commit: the table's definition as its only entry.
 * Given the real one, it would read the last checkpoint and every later entry for each commit.
 * Public only because Standalone makes it by name.
 */
public final class CondensedLog extends LogStore {
  static final Path TABLE = new Path("medallion:/table");
  static final Path LOG = new LogPath();

  /**
   * Hadoop's own search for a file system loads all that it has, and looks up the system's user.
   */
  private static final class LogPath extends Path {
    private static final long serialVersionUID = 1L;

    LogPath() {
      super(TABLE, "_delta_log");
    }

    @Override
    public FileSystem getFileSystem(Configuration unused) {
      return new NoFiles();
    }
  }

  /** Hadoop's settings, with no default resources, and the means to reach one commit's log. */
  static final class View extends Configuration {
    private final List<List<String>> entries = new ArrayList<>();
    private final long readVersion;
    private final Consumer<List<String>> destination;

    View(List<String> head, long readVersion, Consumer<List<String>> destination) {
      super(false);
      this.readVersion = readVersion;
      this.destination = destination;
      if (!head.isEmpty()) {
        entries.add(head);
      }
      set("delta.logStore.class", CondensedLog.class.getName());
    }
  }

  /** Standalone asks a file system to qualify paths and to make the log's folder, and no more. */
  private static final class NoFiles extends FilterFileSystem {
    @Override
    public URI getUri() {
      return URI.create("medallion:///");
    }

    @Override
    public Path makeQualified(Path path) {
      return new Path(TABLE, path);
    }

    @Override
    public boolean exists(Path path) {
      return true;
    }
  }

  private final View view;

  public CondensedLog(Configuration view) {
    super(view);
    this.view = (View) view;
  }

  @Override
  public CloseableIterator<String> read(Path path, Configuration unused) throws IOException {
    if (!path.getName().endsWith(".json")) {
      throw new java.io.FileNotFoundException(path.getName());
    }
    Iterator<String> lines =
        view.entries.get(Integer.parseInt(path.getName().substring(0, 20))).iterator();
    return new CloseableIterator<>() {
      @Override
      public boolean hasNext() {
        return lines.hasNext();
      }

      @Override
      public String next() {
        return lines.next();
      }

      @Override
      public void close() {}
    };
  }

  @Override
  public void write(Path path, Iterator<String> actions, Boolean overwrite, Configuration unused)
      throws IOException {
    List<String> lines = new ArrayList<>();
    actions.forEachRemaining(lines::add);
    lines.set(0, withRealVersion(lines.get(0)));
    view.destination.accept(lines);
    view.entries.add(
        lines.stream()
            .filter(line -> line.startsWith("{\"protocol\"") || line.startsWith("{\"metaData\""))
            .toList());
  }

  @Override
  public Iterator<FileStatus> listFrom(Path path, Configuration unused) {
    return IntStream.range(0, view.entries.size())
        .mapToObj(
            version ->
                new FileStatus(
                    1, false, 1, 1, version, new Path(LOG, TableFolder.padded(version) + ".json")))
        .iterator();
  }

  @Override
  public Path resolvePathOnPhysicalStorage(Path path, Configuration unused) {
    return path;
  }

  @Override
  public Boolean isPartialWriteVisible(Path path, Configuration unused) {
    return false;
  }

  /**
   * Corrects Standalone's {@code commitInfo}: it gets the table's real read version, and a
   * compaction is called OPTIMIZE, an operation that Standalone lacks.
   */
  private String withRealVersion(String commitInfo) throws IOException {
    JsonNode action = Json.value(commitInfo);
    ObjectNode info = (ObjectNode) action.required("commitInfo");
    if (view.readVersion >= 0) {
      info.put("readVersion", view.readVersion);
    }
    if (info.path("operation").asText().equalsIgnoreCase("Manual Update")) {
      info.put("operation", "OPTIMIZE");
    }
    return action.toString();
  }
}
