package dev.medallion.lake.query;

import dev.medallion.runtime.storage.NativeLibrary;
import dev.medallion.schemas.MedallionException;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.file.Path;
import java.sql.Driver;
import org.jspecify.annotations.Nullable;

/**
 * Loads DuckDB's JDBC driver so that it uses the {@link NativeLibrary cached library}. Left alone,
 * the driver unpacks 60 MB on every start and leaves them behind when killed. It asks its class
 * loader for a library only when it finds none in its jar, so this loader hides that one.
 */
final class DriverLoader extends URLClassLoader {
  private static final String LIBRARY = "duckdb_java";
  private static @Nullable Driver driver;

  private volatile @Nullable Path library;

  private DriverLoader(URL jar) {
    super(new URL[] {jar}, ClassLoader.getPlatformClassLoader());
  }

  /** The driver, with its library loaded. */
  static synchronized Driver driver() {
    if (driver == null) {
      Class<?> stock = org.duckdb.DuckDBDriver.class;
      ClassLoader loader =
          new DriverLoader(stock.getProtectionDomain().getCodeSource().getLocation());
      try {
        Class.forName("org.duckdb.DuckDBNative", true, loader);
        driver =
            loader
                .loadClass(stock.getName())
                .asSubclass(Driver.class)
                .getConstructor()
                .newInstance();
      } catch (ReflectiveOperationException | LinkageError e) {
        throw new MedallionException(
            "DuckDB, which runs SQL, cannot start on this machine: "
                + MedallionException.causeOf(e),
            e);
      }
    }
    return driver;
  }

  @Override
  public @Nullable URL findResource(String name) {
    URL packed = super.findResource(name);
    if (packed == null || !name.startsWith("lib" + LIBRARY)) {
      return packed;
    }
    library = NativeLibrary.cached(packed, System.mapLibraryName(LIBRARY)).orElse(null);
    return library == null ? packed : null;
  }

  @Override
  protected @Nullable String findLibrary(String name) {
    Path found = library;
    return found != null && name.equals(LIBRARY) ? found.toString() : null;
  }
}
