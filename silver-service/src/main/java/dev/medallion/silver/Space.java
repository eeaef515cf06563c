package dev.medallion.silver;

import dev.medallion.runtime.stream.State;
import dev.medallion.schemas.FormatVersion;
import dev.medallion.schemas.wire.SortedKeys;

/** The parts of a stage's state, each under a first byte of its own. These bytes are stored. */
enum Space {
  FORMAT('f'),
  TYPES('y'),
  ORDER_EPOCH('e'),
  HELD_RECORD('h'),
  FEED_POSITION('c'),
  TICKETS('t'),
  VERDICTS('o'),
  FINGERPRINT_BLOCKS('b'),
  FIRST_SEEN('s'),
  EXPIRY('x'),
  FIRST_ROWS('k'),
  DUPLICATE_ROWS('d'),
  WINNERS('w'),
  RUNNERS_UP('r'),
  OPENING_VERSIONS('v'),
  REPEATED_VERSIONS('p');

  private static final FormatVersion VERSION = new FormatVersion("state of a silver table", 1);

  private final byte first;

  Space(char first) {
    this.first = (byte) first;
  }

  /** Refuses the state of a later release. */
  static void checkVersion(State state) {
    byte[] found = state.get(FORMAT.key());
    if (found != null) {
      VERSION.check(found[0]);
    }
  }

  static void markVersion(State state) {
    if (state.get(FORMAT.key()) == null) {
      state.put(FORMAT.key(), new byte[] {(byte) VERSION.current()});
    }
  }

  byte[] key(byte[]... parts) {
    return SortedKeys.key(first, parts);
  }

  /** The smallest key past this space. */
  byte[] end() {
    return State.after(key());
  }
}
