package dev.medallion.pipeline;

/** A line of the pipeline file, counted from 1; or 0 for a setting from the command line. */
public record Place(String file, int line) {
  @Override
  public String toString() {
    return line == 0 ? file : file + ":" + line;
  }
}
