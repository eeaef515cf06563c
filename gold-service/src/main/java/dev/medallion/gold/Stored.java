package dev.medallion.gold;

import dev.medallion.runtime.stream.State;
import dev.medallion.schemas.FormatVersion;
import dev.medallion.schemas.wire.AvroInput;

/** The layout of gold's stores: the first byte of a key says what the entry is. */
final class Stored {
  /** Of the stores, and of the messages between stages. */
  static final FormatVersion FORMAT = new FormatVersion("state of a gold table", 1);

  static final byte ANNOUNCED = 'A';
  static final byte CLOSING = 'C';
  static final byte JOINED = 'D';
  static final byte ENTRY = 'E';
  static final byte FACT = 'F';
  static final byte GROUP = 'G';
  static final byte HISTORY = 'H';
  static final byte SCHEMA = 'I';
  static final byte LATE = 'L';
  static final byte REVISION = 'N';
  static final byte PASSED = 'P';
  static final byte SET_ASIDE = 'Q';
  static final byte ROW = 'R';
  static final byte SCAN = 'S';
  static final byte WAITING = 'W';
  private static final byte[] VERSION = {'V'};

  private Stored() {}

  /** Refuses a newer store, and marks a new one. */
  static void open(State state) {
    byte[] version = state.get(VERSION);
    if (version == null) {
      state.put(VERSION, new byte[] {(byte) FORMAT.current()});
    } else {
      FORMAT.check(version[0]);
    }
  }

  static void scan(State state, byte[] prefix, State.Visitor visitor) {
    state.scan(prefix, State.after(prefix), visitor);
  }

  static AvroInput read(byte[] value) {
    AvroInput in = new AvroInput();
    in.reset(value, 0);
    return in;
  }
}
