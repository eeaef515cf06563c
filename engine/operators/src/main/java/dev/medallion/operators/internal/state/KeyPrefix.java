package dev.medallion.operators.internal.state;

import dev.medallion.schemas.wire.SortedKeys;

/** The parts of a stage's state, each under a first byte of its own. These bytes are stored. */
public enum KeyPrefix {
  // Of every stage.
  OPERATOR_KINDS('K'),
  COLUMN_TYPES('y'),
  UNDO_LOG('U'),
  ROW_PAGES('z'),
  WARNINGS_GIVEN('!'),

  // Scan and Write.
  ROW_IDS('t'),
  STOPPED_BRANCH('h'),
  CHANGE_FEED_POSITION('c'),

  // Dedup.
  FINGERPRINT_BLOCKS('b'),
  FIRST_SEEN('s'),
  EXPIRY('x'),
  FIRST_ROWS('k'),
  DUPLICATE_ROWS('d'),

  // Expect.
  FAILURE_SAMPLES('j'),

  // Latest and History.
  ORDER_EPOCH('e'),
  WINNERS('w'),
  PAGED_WINNERS('B'),
  RUNNERS_UP('r'),
  OPENING_VERSIONS('v'),
  REPEATED_VERSIONS('p'),

  // Snapshots.
  LOADS('l'),
  EXTRACTS('X'),
  UNSETTLED_EXTRACTS('u'),
  EXTRACT_KEYS('m'),
  IMPLIED_DELETES('i'),

  // Join.
  LEFT_ROWS('F'),
  RIGHT_ROWS('D'),

  // Watermark.
  GREATEST_TIMES('S'),
  LATE_ROWS('L'),
  ANNOUNCED_WATERMARK('A'),
  WAITING_PREIMAGE('W'),

  // Aggregate.
  GROUPS('G'),
  GROUP_VALUES('E'),
  GROUP_ENDS('C'),
  TASK_WATERMARKS('P'),
  INPUT_SCHEMAS('I'),
  REVISIONS('H'),
  ROW_REVISIONS('N'),

  // A view's query.
  QUERY_STEPS('q'),
  QUERY_BASIS('a'),
  FAILED_ROWS('g'),

  // Written only by version 1 of the state, which also has its version under 'f' or 'V'.
  SILVER_1_OUTCOMES('o'),
  GOLD_1_RECORDS('R'),
  GOLD_1_QUARANTINED('Q');

  private final byte first;

  KeyPrefix(char first) {
    this.first = (byte) first;
  }

  byte[] key(byte[] rest) {
    return SortedKeys.key(first, rest);
  }
}
