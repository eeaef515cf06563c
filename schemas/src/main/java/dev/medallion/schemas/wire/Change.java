package dev.medallion.schemas.wire;

import java.util.Locale;

/**
 * What a record does to its table. A table is a bag of rows: a record adds its row, or takes away
 * one row equal to it that an earlier record in the same partition added.
 */
public enum Change {
  INSERT,
  UPDATE_PREIMAGE,
  UPDATE_POSTIMAGE,
  DELETE;

  public boolean adds() {
    return this == INSERT || this == UPDATE_POSTIMAGE;
  }

  /** 1 for a row that comes and -1 for one that goes. */
  public int sign() {
    return adds() ? 1 : -1;
  }

  /** The spelling in Avro and in a {@code _change_type} column. */
  public String label() {
    return name().toLowerCase(Locale.ROOT);
  }
}
