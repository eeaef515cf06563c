package dev.medallion.export;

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
import java.util.logging.Logger;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** Opens connections, with PostgreSQL's driver or one from the user's jars. */
final class ConnectionFactory {
  private static final int LOGIN_SECONDS = 20;

  /**
   * java.util.logging forgets the level of a logger that nobody refers to, so these are kept here.
   * The first prints a malformed URL with its password, and the second several lines for each
   * connection.
   */
  private static final List<Logger> DRIVER_LOGS =
      List.of(Logger.getLogger("org.postgresql"), Logger.getLogger("net.snowflake"));

  private final Map<Path, List<Driver>> loaded = new HashMap<>();

  Connection connect(Export export) {
    DRIVER_LOGS.forEach(log -> log.setLevel(Level.OFF));
    DriverManager.setLoginTimeout(LOGIN_SECONDS);
    try {
      for (Driver driver : drivers(export)) {
        if (driver.acceptsURL(export.url())) {
          return withLoaderOf(driver, () -> driver.connect(export.url(), properties(export)));
        }
      }
    } catch (SQLException e) {
      throw new MedallionException(
          "Could not connect to the database: %s. Check %s."
              .formatted(DriverErrors.of(e), export + "." + settingsBehind(e, export)));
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

  /** A driver's libraries look for their parts through the thread's class loader. */
  static <T> T withLoaderOf(Object driverObject, Session.Work<T> work) throws SQLException {
    Thread thread = Thread.currentThread();
    ClassLoader own = thread.getContextClassLoader();
    thread.setContextClassLoader(driverObject.getClass().getClassLoader());
    try {
      return work.run();
    } finally {
      thread.setContextClassLoader(own);
    }
  }

  /**
   * Our defaults are left out where the user has set the property, in any letter case or in the
   * URL.
   */
  private static Properties properties(Export export) {
    String url = export.url();
    Map<String, String> usual =
        url.startsWith(Postgres.URL)
            ? Postgres.PROPERTIES
            : url.startsWith(Snowflake.URL) ? Snowflake.PROPERTIES : Map.of();
    Properties properties = new Properties();
    usual.forEach(
        (key, value) -> {
          if (export.properties().keySet().stream().noneMatch(key::equalsIgnoreCase)
              && !Pattern.compile("(?i)[?&]" + key + "=").matcher(url).find()) {
            properties.put(key, value);
          }
        });
    properties.putAll(export.properties());
    return properties;
  }

  private static String settingsBehind(SQLException failure, Export export) {
    if (export.url().startsWith(Snowflake.URL) && Snowflake.isRefusedLogin(failure)) {
      return "user, password and properties";
    }
    return DriverErrors.state(failure).matches("28.*|08004") ? "user and password" : "url";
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
    return loaded.computeIfAbsent(place, ConnectionFactory::load);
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
