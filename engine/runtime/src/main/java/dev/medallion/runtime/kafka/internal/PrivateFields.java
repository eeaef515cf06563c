package dev.medallion.runtime.kafka.internal;

import java.lang.reflect.Field;

/**
 * Reaches fields that Kafka keeps to itself. A later Kafka may lack one, so each caller must also
 * work without it.
 */
public final class PrivateFields {
  private PrivateFields() {}

  /** The value of the first field, or with several names, of the last field along that path. */
  public static Object read(Object holder, String... path) throws ReflectiveOperationException {
    Object value = holder;
    for (String name : path) {
      value = find(value, name).get(value);
    }
    return value;
  }

  /** A field of the holder's class or of a superclass, made accessible. */
  public static Field find(Object holder, String name) throws NoSuchFieldException {
    for (Class<?> type = holder.getClass(); type != null; type = type.getSuperclass()) {
      for (Field field : type.getDeclaredFields()) {
        if (field.getName().equals(name)) {
          field.setAccessible(true);
          return field;
        }
      }
    }
    throw new NoSuchFieldException(holder.getClass().getName() + "." + name);
  }
}
