package dev.medallion.cli.run;

import dev.medallion.lake.Lake;
import dev.medallion.pipeline.PipelineException;
import dev.medallion.runtime.Deployment;
import dev.medallion.runtime.host.Copy;
import dev.medallion.runtime.storage.Folders;
import dev.medallion.schemas.MedallionException;
import dev.medallion.watcher.internal.memory.MemoryCopy;
import dev.medallion.watcher.origin.Origin;
import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.channels.OverlappingFileLockException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.time.Clock;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.UUID;
import java.util.stream.Stream;

/**
 * A state folder, held by this process until it is closed. The operating system frees the lock of a
 * process that dies, so there is never one to remove by hand.
 */
public final class StateFolder implements AutoCloseable {
  private static final String BROKER = "kafka";
  private static final String UNFINISHED_BROKER = "kafka.new";
  private static final String STREAMS = "streams";
  private static final String LOGS = "logs";
  private static final String ID = "id";
  private static final String LOCK = "lock";
  private static final String COPIES = "copies";
  private static final String OWNER = "pipeline";
  private static final String HOLDER = "holder";
  private static final List<String> CONTENTS =
      List.of(
          BROKER,
          UNFINISHED_BROKER,
          STREAMS,
          Lake.SCRATCH,
          Origin.DOWNLOADS,
          MemoryCopy.FOLDER,
          Lake.CACHE,
          LOGS,
          COPIES,
          ID,
          OWNER,
          HOLDER,
          LOCK,
          StateVersionFile.FILE);
  private static final int MOST_COPIES = 256;

  private final Path path;
  private final FileChannel lock;

  private StateFolder(Path path, FileChannel lock) {
    this.path = path;
    this.lock = lock;
  }

  /** Takes a whole state folder, or says who has it. */
  public static StateFolder take(Path path, String purpose) {
    return tryTake(path, purpose)
        .orElseThrow(
            () ->
                new MedallionException(
                    "%s is held by %s. Stop that first, or give this pipeline another \"state\"."
                        .formatted(path, holder(path))));
  }

  /** Takes the first free place for a copy of a service, so that copies can share a machine. */
  static StateFolder takeCopy(Path state, Service service) {
    try {
      StateVersionFile.checkOrWrite(state, CONTENTS);
    } catch (IOException e) {
      throw unusable(state, e);
    }
    for (int number = 1; number <= MOST_COPIES; number++) {
      Path place = state.resolve(COPIES).resolve(service + "-" + number);
      Optional<StateFolder> free = tryTake(place, "run --only " + service);
      if (free.isPresent()) {
        return free.get();
      }
    }
    throw new MedallionException(
        "%d copies of %s already use %s.".formatted(MOST_COPIES, service, state));
  }

  Path path() {
    return path;
  }

  public Path log() {
    return path.resolve(LOGS).resolve("medallion.log");
  }

  public Path broker() {
    return path.resolve(BROKER);
  }

  /** This copy of the service: its name in consumer groups, and the folder of its state stores. */
  Copy copy(Deployment deployment) {
    try {
      Path stores = StoreFolders.current(path.resolve(STREAMS), deployment.topics());
      // Nobody else can reach an embedded broker, so its one member may keep a fixed name.
      return new Copy(deployment.pipeline().kafka().bootstrap() == null ? "only" : id(), stores);
    } catch (IOException e) {
      throw unusable(path, e);
    }
  }

  /**
   * Claims the folder for a pipeline. Two pipelines in one would lose each other's stores, and a
   * reset of one would take the other's topics.
   */
  public void claim(String pipeline) {
    Path file = path.resolve(OWNER);
    try {
      String owner = Files.exists(file) ? Files.readString(file).strip() : "";
      if (owner.isEmpty()) {
        Files.writeString(file, pipeline + "\n");
      } else if (!owner.equals(pipeline)) {
        throw new PipelineException(
            "%s is the state of pipeline \"%s\", not \"%s\". Give each pipeline a \"state\" and a \"lake\" of its own, or set \"name\" back."
                .formatted(path, owner, pipeline));
      }
    } catch (IOException e) {
      throw unusable(path, e);
    }
  }

  /** Fails, naming the holder, while a copy of a service has a place in this folder. */
  public void requireNoCopyRuns() {
    if (Files.isDirectory(path.resolve(COPIES))) {
      try (Stream<Path> copies = Files.list(path.resolve(COPIES))) {
        copies.forEach(copy -> take(copy, "reset").close());
      } catch (IOException e) {
        throw unusable(path, e);
      }
    }
  }

  /**
   * Deletes what killed runs have staged, and the stores and logs of the copies, which make them
   * anew.
   */
  void clearLeftovers() {
    requireNoCopyRuns();
    try {
      for (String name : List.of(Lake.SCRATCH, Origin.DOWNLOADS, COPIES)) {
        Folders.delete(path.resolve(name));
      }
    } catch (IOException e) {
      throw unusable(path, e);
    }
  }

  /** Empties the logs and the downloads of data files, while they are in use. */
  void clearLogsAndCache() {
    for (String name : List.of(LOGS, Lake.CACHE)) {
      try (Stream<Path> files =
          Files.exists(path.resolve(name)) ? Files.walk(path.resolve(name)) : Stream.empty()) {
        for (Path file : files.filter(Files::isRegularFile).toList()) {
          if (file.equals(log())) {
            Files.write(file, new byte[0]);
          } else {
            Files.deleteIfExists(file);
          }
        }
      } catch (IOException e) {
        throw unusable(path, e);
      }
    }
  }

  /** Whether an embedded broker has kept topics here. */
  public boolean hasBroker() {
    return Files.exists(broker());
  }

  /** Removes what Medallion keeps here, and the folder if that was all. */
  public void clear() {
    try {
      // The topics go in one step, so that a kill never leaves the broker half of them.
      Folders.delete(path.resolve(UNFINISHED_BROKER));
      if (Files.exists(broker())) {
        Files.move(broker(), path.resolve(UNFINISHED_BROKER));
      }
      for (String name : CONTENTS) {
        Folders.delete(path.resolve(name));
      }
      Folders.deleteIfEmpty(path);
    } catch (IOException e) {
      throw unusable(path, e);
    }
  }

  @Override
  public void close() {
    try {
      lock.close();
    } catch (IOException e) {
      throw unusable(path, e);
    }
  }

  /** The name of the copy that has this folder. See {@link Copy#id}. */
  String id() {
    Path file = path.resolve(ID);
    try {
      if (!Files.exists(file) || Files.size(file) == 0) {
        Files.writeString(file, UUID.randomUUID().toString());
      }
      return Files.readString(file).strip();
    } catch (IOException e) {
      throw unusable(path, e);
    }
  }

  private static Optional<StateFolder> tryTake(Path path, String purpose) {
    try {
      StateVersionFile.checkOrWrite(path, CONTENTS);
      FileChannel lock =
          FileChannel.open(path.resolve(LOCK), StandardOpenOption.CREATE, StandardOpenOption.WRITE);
      if (lock.tryLock() == null) {
        lock.close();
        return Optional.empty();
      }

      Files.writeString(
          path.resolve(HOLDER),
          "process %s (medallion %s, since %s)"
              .formatted(
                  ProcessHandle.current().pid(),
                  purpose,
                  Instant.ofEpochSecond(Clock.systemUTC().instant().getEpochSecond())));
      return Optional.of(new StateFolder(path, lock));
    } catch (OverlappingFileLockException heldByThisProcess) {
      return Optional.empty();
    } catch (IOException e) {
      throw unusable(path, e);
    }
  }

  private static String holder(Path path) {
    try {
      return Files.readString(path.resolve(HOLDER));
    } catch (IOException stillStarting) {
      return "another process";
    }
  }

  private static MedallionException unusable(Path path, IOException cause) {
    return new MedallionException(
        "The state folder %s cannot be used: %s. Check the \"state\" setting."
            .formatted(path, MedallionException.causeOf(cause)),
        cause);
  }
}
