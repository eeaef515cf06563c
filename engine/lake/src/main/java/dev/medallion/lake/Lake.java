package dev.medallion.lake;

import dev.medallion.lake.internal.StatusFiles;
import dev.medallion.pipeline.Pipeline;
import dev.medallion.pipeline.TableName;
import dev.medallion.runtime.storage.Store;
import dev.medallion.runtime.storage.internal.TempFolder;
import java.nio.file.Path;
import java.time.Clock;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Function;

/** A pipeline's tables, wherever its file puts them. Safe for many threads. */
public final class Lake {
  /** The table property that names the pipeline which made the table. */
  public static final String PIPELINE_NAME = "medallion.pipeline";

  /**
   * The one that gives the id of that pipeline's ledger topic, which is new whenever its state is.
   */
  public static final String PIPELINE_ID = "medallion.pipelineId";

  /** The folders below the state folder that hold copies of rows. */
  public static final String SCRATCH = "scratch";

  public static final String CACHE = "lake-cache";

  private final Store store;
  private final Function<TableName, TableFolder> folders;
  private final TempFolder scratch;
  private final FileCache cache;
  private final Clock clock;
  private final Map<TableName, DeltaTable> tables = new ConcurrentHashMap<>();

  /**
   * One with each table at LAYER/NAME. {@code state} is a local folder for files that are being
   * written and for downloads.
   */
  public Lake(Store store, Path state, Clock clock) {
    this(
        store,
        name -> new TableFolder(store, name.layer() + "/" + name.name(), name),
        state,
        clock);
  }

  private Lake(Store store, Function<TableName, TableFolder> folders, Path state, Clock clock) {
    this.store = store;
    this.folders = folders;
    this.scratch = TempFolder.at(state.resolve(SCRATCH));
    this.cache = new FileCache(state.resolve(CACHE), FileCache.CAPACITY, clock);
    this.clock = clock;
  }

  /** Reads and writes nothing yet. */
  public static Lake open(Pipeline pipeline) {
    LakeFolders folders = new LakeFolders(pipeline);
    return new Lake(
        folders.storeAt(pipeline.lake()), folders::of, pipeline.state(), Clock.systemUTC());
  }

  /** A table in another folder than the pipeline file gives it. For Medallion's own use. */
  public static DeltaTable tableAt(Pipeline pipeline, TableName name, String location) {
    return open(pipeline).tableIn(new LakeFolders(pipeline).at(name, location));
  }

  /** Loads the classes that a first commit needs. It touches no table. */
  public static void warmUp() {
    StandaloneCommit.warmUp();
  }

  /** The heartbeats and alerts of a pipeline. For Medallion's own use. */
  public StatusFiles statusFiles(String pipeline) {
    return new StatusFiles(store, scratch, pipeline);
  }

  /** The table, which need not exist. */
  public DeltaTable table(TableName name) {
    return tables.computeIfAbsent(name, unused -> tableIn(folders.apply(name)));
  }

  DeltaTable tableIn(TableFolder folder) {
    return new DeltaTable(folder, scratch, cache, clock);
  }
}
