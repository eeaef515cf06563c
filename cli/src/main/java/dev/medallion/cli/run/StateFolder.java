package dev.medallion.cli.run;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.medallion.pipeline.PipelineException;
import dev.medallion.runtime.Deployment;
import dev.medallion.runtime.catalog.Topics;
import dev.medallion.runtime.host.Copy;
import dev.medallion.runtime.storage.Folders;
import dev.medallion.schemas.FormatVersion;
import dev.medallion.schemas.MedallionException;
import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.channels.OverlappingFileLockException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.time.Clock;
import java.time.Instant;
import java.util.HexFormat;
import java.util.List;
import java.util.Optional;
import java.util.UUID;
import java.util.function.Predicate;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/**
 * A state folder, held by this process until it is closed. The operating system frees the lock of a
 * process that dies, so there is never one to remove by hand.
 */
public final class StateFolder implements AutoCloseable {
  private static final String LOCK = "lock";
  private static final String COPIES = "copies";
  private static final String OWNER = "pipeline";
  private static final String HOLDER = "holder";
  private static final String VERSION = "version";
  private static final FormatVersion FORMAT = new FormatVersion("state folder", 1);
  private static final List<String> CONTENTS =
      List.of(
          "kafka",
          "kafka.new",
          "streams",
          "scratch",
          "downloads",
          "lake-cache",
          "logs",
          COPIES,
          "id",
          OWNER,
          HOLDER,
          LOCK,
          VERSION);
  private static final Pattern MARK = Pattern.compile("medallion state (\\d{1,9})\\s*");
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
      mark(state);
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

  public Path path() {
    return path;
  }

  public Path log() {
    return path.resolve("logs").resolve("medallion.log");
  }

  public Path broker() {
    return path.resolve("kafka");
  }

  /**
   * This folder as the home of state stores. Those of earlier generations go, and so do those of
   * topics that have been reset, whose offsets would mean other rows now.
   */
  Copy copy(Deployment deployment) {
    Topics topics = deployment.topics();
    Path all = path.resolve("streams");
    Path stores = all.resolve(HexFormat.of().formatHex(topics.id(topics.ledger()).getBytes(UTF_8)));
    try {
      Files.createDirectories(stores);
      removeChildren(all, name -> !all.resolve(name).equals(stores));
      removeChildren(stores, name -> !topics.isCurrent(name));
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

  /** Says who holds a copy's place in this folder, if anyone does. */
  public void requireNoCopyRuns() {
    if (Files.isDirectory(path.resolve(COPIES))) {
      try (Stream<Path> copies = Files.list(path.resolve(COPIES))) {
        copies.forEach(copy -> take(copy, "reset").close());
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
      Folders.delete(path.resolve("kafka.new"));
      if (Files.exists(broker())) {
        Files.move(broker(), path.resolve("kafka.new"));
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

  private String id() throws IOException {
    Path file = path.resolve("id");
    if (!Files.exists(file) || Files.size(file) == 0) {
      Files.writeString(file, UUID.randomUUID().toString());
    }
    return Files.readString(file).strip();
  }

  private static void removeChildren(Path folder, Predicate<String> obsolete) throws IOException {
    try (Stream<Path> children = Files.list(folder)) {
      for (Path child : children.toList()) {
        if (obsolete.test(child.getFileName().toString())) {
          Folders.delete(child);
        }
      }
    }
  }

  private static Optional<StateFolder> tryTake(Path path, String purpose) {
    try {
      mark(path);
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

  /**
   * Checks a state folder's version, or makes it one. A reset removes folders such as "logs", so
   * none may be there from before.
   */
  private static void mark(Path path) throws IOException {
    Path file = Files.createDirectories(path).resolve(VERSION);
    Matcher version = markIn(file);
    if (version.matches()) {
      FORMAT.check(Integer.parseInt(version.group(1)));
      return;
    }
    for (String name : CONTENTS) {
      // Another copy may have marked it meanwhile, so the mark is read again.
      if (isForeign(path.resolve(name)) && !markIn(file).matches()) {
        throw new PipelineException(
            "%s already has a \"%s\" that Medallion did not make. Set \"state\" to a folder of its own."
                .formatted(path, name));
      }
    }
    Files.writeString(
        file,
        "medallion state " + FORMAT.current() + "\n",
        StandardOpenOption.CREATE,
        StandardOpenOption.SYNC);
  }

  private static Matcher markIn(Path file) throws IOException {
    return MARK.matcher(
        Files.isRegularFile(file) ? new String(Files.readAllBytes(file), UTF_8) : "");
  }

  /** What a query or an optimize leaves before the first run does not count. */
  private static boolean isForeign(Path path) throws IOException {
    if (!Files.isDirectory(path)) {
      return Files.exists(path) && Files.size(path) > 0;
    }
    try (Stream<Path> children = Files.list(path)) {
      return children.anyMatch(
          child -> !child.toString().matches(".*[0-9a-f-]{36}\\.(tmp|parquet)"));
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
