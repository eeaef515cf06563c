package dev.medallion.pipeline;

import java.nio.file.Path;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Keeps a copy of a table current in a database.
 *
 * @param into the database's table, with its schema if it has one
 * @param properties passed to the driver, such as user and password
 * @param driver a jar that the user supplies; null for PostgreSQL, which is built in
 */
public record Export(
    String name,
    Place place,
    TableName table,
    String url,
    String into,
    Map<String, String> properties,
    @Nullable Path driver,
    OnError onError) {

  /** What a row that the database rejects does. */
  public enum OnError {
    FAIL,
    CONTINUE
  }

  @Override
  public String toString() {
    return "export." + name;
  }
}
