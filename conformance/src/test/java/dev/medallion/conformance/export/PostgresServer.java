package dev.medallion.conformance.export;

import static org.assertj.core.api.Assertions.assertThat;

import dev.medallion.conformance.Prerequisites;
import dev.medallion.runtime.storage.Folders;
import dev.medallion.testing.Ports;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.StringJoiner;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;

/** A PostgreSQL cluster of the test's own, on loopback. It refuses to run as root. */
public final class PostgresServer implements AutoCloseable {
  static final String USER = "loader";
  public static final String PASSWORD = "quiet-Otter-71";

  private final Path programs =
      Prerequisites.require(programs(), "PostgreSQL's server is not installed");
  private final boolean root = "root".equals(System.getProperty("user.name"));
  private final int port = Ports.reserve();
  private final Path folder = Files.createTempDirectory("medallion-postgres");

  public PostgresServer() throws IOException {
    Files.setPosixFilePermissions(
        Files.writeString(folder.resolve("password"), PASSWORD),
        PosixFilePermissions.fromString("rw-r--r--"));
    if (root) {
      Files.setOwner(
          folder,
          folder.getFileSystem().getUserPrincipalLookupService().lookupPrincipalByName("postgres"));
    }
    call(
        "initdb",
        "-D",
        "data",
        "-U",
        USER,
        "--pwfile=password",
        "-A",
        "scram-sha-256",
        "-E",
        "UTF8",
        "--no-locale",
        "--no-sync");
    String options = "-p %d -h 127.0.0.1 -c unix_socket_directories= -c fsync=off".formatted(port);
    call("pg_ctl", "start", "-w", "-D", "data", "-l", "server.log", "-o", options);
  }

  public String url() {
    return "jdbc:postgresql://127.0.0.1:" + port + "/postgres";
  }

  Connection connect() throws SQLException {
    return DriverManager.getConnection(url(), USER, PASSWORD);
  }

  /** Runs statements, and gives the last one's rows with bars between their values. */
  public List<String> sql(String statements) {
    List<String> lines = new ArrayList<>();
    try (Connection connection = connect();
        Statement statement = connection.createStatement()) {
      statement.execute("set time zone 'UTC'");
      if (statement.execute(statements)) {
        ResultSet rows = statement.getResultSet();
        while (rows.next()) {
          StringJoiner line = new StringJoiner("|");
          for (int i = 1; i <= rows.getMetaData().getColumnCount(); i++) {
            line.add(rows.getString(i));
          }
          lines.add(line.toString());
        }
      }
    } catch (SQLException e) {
      throw new AssertionError(statements, e);
    }
    return lines;
  }

  @Override
  public void close() throws IOException {
    call("pg_ctl", "stop", "-w", "-D", "data", "-m", "immediate");
    Folders.delete(folder);
  }

  private void call(String program, String... arguments) throws IOException {
    List<String> command =
        new ArrayList<>(root ? List.of("runuser", "-u", "postgres", "--") : List.of());
    command.add(programs.resolve(program).toString());
    command.addAll(List.of(arguments));
    Path output = folder.resolve("output");
    Process process =
        new ProcessBuilder(command)
            .directory(folder.toFile())
            .redirectErrorStream(true)
            .redirectOutput(output.toFile())
            .start();
    int exit = process.onExit().orTimeout(2, TimeUnit.MINUTES).join().exitValue();
    assertThat(exit).as("%s: %s", program, Files.readString(output)).isZero();
  }

  /** Debian keeps them off the PATH. */
  private static Optional<Path> programs() {
    try (Stream<Path> versions = Files.list(Path.of("/usr/lib/postgresql"))) {
      return versions
          .map(version -> version.resolve("bin"))
          .filter(bin -> Files.exists(bin.resolve("initdb")))
          .findFirst();
    } catch (IOException notDebian) {
      return Prerequisites.onPath("initdb").map(Path::getParent);
    }
  }
}
