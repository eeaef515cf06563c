package dev.medallion.sink.export;

import dev.medallion.pipeline.Export;
import dev.medallion.schemas.MedallionException;
import java.io.IOException;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.Driver;
import java.sql.DriverManager;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Properties;
import java.util.ServiceConfigurationError;
import java.util.ServiceLoader;
import java.util.logging.Level;
import java.util.stream.Stream;

/** Opens connections, with PostgreSQL's driver or one from the user's jars. */
final class Connector {
  private static final int LOGIN_SECONDS = 20;

  /** Held, or its level would be forgotten. It prints a malformed URL with its password. */
  private static final java.util.logging.Logger POSTGRES_LOG =
      java.util.logging.Logger.getLogger("org.postgresql");

  private final Map<Path, List<Driver>> loaded = new HashMap<>();

  Connection connect(Export export) {
    POSTGRES_LOG.setLevel(Level.OFF);
    DriverManager.setLoginTimeout(LOGIN_SECONDS);
    Properties properties = new Properties();
    if (export.url().startsWith(Postgres.URL)) {
      properties.putAll(Postgres.PROPERTIES);
    } else if (export.url().startsWith(Snowflake.URL)) {
      properties.putAll(Snowflake.PROPERTIES);
    }
    properties.putAll(export.properties());
    try {
      for (Driver driver : drivers(export)) {
        if (driver.acceptsURL(export.url())) {
          return driver.connect(export.url(), properties);
        }
      }
    } catch (SQLException e) {
      String settings = Causes.state(e).matches("28.*|08004") ? "%s.user and password" : "%s.url";
      throw new MedallionException(
          "Could not connect to the database: %s. Check %s."
              .formatted(Causes.of(e), settings.formatted(export)));
    } catch (ServiceConfigurationError | LinkageError e) {
      throw new MedallionException(
          "The driver cannot be loaded: %s. If it needs more jars, set %s.driver to a folder with them all."
              .formatted(MedallionException.causeOf(e), export));
    }
    throw new MedallionException(
        export.driver() == null
            ? "%s.url is not of the form jdbc:postgresql://host:5432/database. For another database, set %s.driver to its driver's jar."
                .formatted(export, export)
            : "%s has no driver that takes %s.url. Check that and %s.driver."
                .formatted(export.driver(), export, export));
  }

  private List<Driver> drivers(Export export) {
    Path place = export.driver();
    if (place == null) {
      return ServiceLoader.load(Driver.class).stream()
          .filter(driver -> driver.type().getPackageName().equals("org.postgresql"))
          .map(ServiceLoader.Provider::get)
          .toList();
    }
    if (!Files.exists(place)) {
      throw new MedallionException("There is no %s. Check %s.driver.".formatted(place, export));
    }
    return loaded.computeIfAbsent(place, Connector::load);
  }

  /** A driver sees none of Medallion's libraries, so their versions cannot clash. */
  private static List<Driver> load(Path jarOrFolder) {
    List<URL> jars = new ArrayList<>();
    try (Stream<Path> files =
        Files.isDirectory(jarOrFolder) ? Files.list(jarOrFolder) : Stream.of(jarOrFolder)) {
      for (Path file : files.sorted().toList()) {
        jars.add(file.toUri().toURL());
      }
    } catch (IOException e) {
      throw new MedallionException(
          "Could not read the driver: " + MedallionException.causeOf(e) + ".", e);
    }
    ClassLoader loader =
        new URLClassLoader(jars.toArray(URL[]::new), ClassLoader.getPlatformClassLoader());
    return ServiceLoader.load(Driver.class, loader).stream()
        .map(ServiceLoader.Provider::get)
        .toList();
  }
}
