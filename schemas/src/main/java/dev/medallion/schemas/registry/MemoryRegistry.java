package dev.medallion.schemas.registry;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;

/** A registry that lasts as long as its process. */
public final class MemoryRegistry implements SchemaRegistry {
  private final List<String> schemas = new ArrayList<>();
  private final Map<String, Integer> ids = new HashMap<>();
  private final Map<String, List<Integer>> subjects = new TreeMap<>();

  @Override
  public synchronized int register(String subject, String schema) {
    Integer id = ids.get(schema);
    if (id == null) {
      schemas.add(schema);
      id = schemas.size();
      ids.put(schema, id);
    }
    List<Integer> versions = subjects.computeIfAbsent(subject, unused -> new ArrayList<>());
    if (!versions.contains(id)) {
      versions.add(id);
    }
    return id;
  }

  @Override
  public synchronized Optional<String> byId(int id) {
    return id < 1 || id > schemas.size() ? Optional.empty() : Optional.of(schemas.get(id - 1));
  }

  @Override
  public synchronized Optional<String> latest(String subject) {
    List<Integer> versions = versions(subject);
    return versions.isEmpty() ? Optional.empty() : byId(versions.get(versions.size() - 1));
  }

  @Override
  public synchronized void delete(String subject) {
    subjects.remove(subject);
  }

  @Override
  public boolean isVersionOf(String subject, String schema) {
    return find(subject, schema).isPresent();
  }

  /** The schema's id, if it is registered under this subject. */
  public synchronized Optional<Integer> find(String subject, String schema) {
    return Optional.ofNullable(ids.get(schema)).filter(versions(subject)::contains);
  }

  public synchronized List<String> subjects() {
    return List.copyOf(subjects.keySet());
  }

  /** The ids of a subject's schemas, oldest first. */
  public synchronized List<Integer> versions(String subject) {
    return List.copyOf(subjects.getOrDefault(subject, List.of()));
  }
}
