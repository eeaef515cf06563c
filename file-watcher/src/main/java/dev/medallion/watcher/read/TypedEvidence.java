package dev.medallion.watcher.read;

import dev.medallion.schemas.ColumnType;
import dev.medallion.schemas.text.RawColumn;
import dev.medallion.schemas.text.Spelling;
import dev.medallion.schemas.text.Utf8Text;
import dev.medallion.schemas.wire.AvroInput;
import dev.medallion.schemas.wire.AvroOutput;
import dev.medallion.watcher.read.Fields.Syntax;
import dev.medallion.watcher.read.internal.values.ValueRules;
import java.io.IOException;
import java.util.List;

/** What the values of some columns with types of their own have shown. */
final class TypedEvidence {
  private static final int BYTES_AT_A_TIME = 2 << 20;

  /** Of one column. */
  static final class Seen {
    private final RawColumn stored;
    private final ColumnType type;
    private final Evidence evidence;
    private boolean anyValue;
    private boolean notUtf8;

    private Seen(RawColumn stored, ValueRules rules) {
      this.stored = stored;
      this.type = stored.stored();
      this.evidence = new Evidence(rules);
    }

    /** The column as the file has it. */
    RawColumn stored() {
      return stored;
    }

    Evidence evidence() {
      return evidence;
    }

    /** One with only nulls is inferred as void, since writers give it an arbitrary type. */
    RawColumn describe(String name, Spelling spelling) {
      ColumnType raw = notUtf8 ? ColumnType.BINARY : type;
      return new RawColumn(name, raw, anyValue ? raw : ColumnType.VOID, stored.origin(), spelling)
          .holding(anyValue ? stored.nested() : ColumnType.VOID);
    }

    private void add(AvroInput in, long row) {
      // A void column takes no byte.
      anyValue |= type.kind() != ColumnType.Kind.VOID && in.array()[in.position()] != 0;
      if (type.kind() != ColumnType.Kind.STRING) {
        in.skipColumn(type);
      } else if (in.readPresent()) {
        int start = in.skip(in.readLength());
        notUtf8 |= !Utf8Text.isValid(in.array(), start, in.position());
        evidence.add(in.array(), start, in.position(), Syntax.STRING, row);
      }
    }
  }

  private final TypedRows file;
  private final Seen[] columns;
  private long rows;

  TypedEvidence(TypedRows file, ValueRules rules) {
    this.file = file;
    this.columns = file.columns().stream().map(each -> new Seen(each, rules)).toArray(Seen[]::new);
  }

  /** Reads on for some milliseconds. False once it has reached the end. */
  boolean readMore() throws Refusal, IOException {
    AvroInput in = new AvroInput();
    for (long bytes = 0; bytes < BYTES_AT_A_TIME; ) {
      AvroOutput row = file.next();
      if (row == null) {
        return false;
      }
      rows++;
      bytes += row.size() + 1;
      in.reset(row.array(), 0);
      for (Seen column : columns) {
        column.add(in, rows);
      }
    }
    return true;
  }

  List<Seen> columns() {
    return List.of(columns);
  }

  long rows() {
    return rows;
  }
}
