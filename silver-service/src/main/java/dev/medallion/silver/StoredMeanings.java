package dev.medallion.silver;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.medallion.pipeline.SilverTable;
import dev.medallion.pipeline.plan.SilverPlan;
import dev.medallion.pipeline.plan.SilverPlan.Field;
import dev.medallion.schemas.Column;
import dev.medallion.schemas.ColumnType;
import dev.medallion.schemas.wire.AvroInput;
import dev.medallion.schemas.wire.AvroOutput;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Objects;

/** Remembers what the stored keys and ranks were made from, and notices when that changes. */
final class StoredMeanings {
  private StoredMeanings() {}

  /**
   * The first part of each rank. It is above 0 only where an earlier Medallion let {@code order_by}
   * change over old rows, so that later versions follow all earlier ones.
   */
  static int orderEpoch(Job job) {
    SilverTable.Versions versions = job.table().versions();
    if (versions == null) {
      return 0;
    }
    String order = Column.fold(Objects.toString(versions.orderBy(), "")).replaceAll("[\\s`]", "");
    Shelf shelf = job.shelf(Space.ORDER_EPOCH);
    byte[] stored = shelf.get(Bytes.NONE);
    if (stored != null) {
      AvroInput in = new AvroInput();
      in.reset(stored, 0);
      return (int) in.readLong();
    }
    AvroOutput out = new AvroOutput();
    out.writeLong(0);
    out.writeString(job.table().fingerprint());
    out.writeString(order);
    shelf.put(Bytes.NONE, out.toByteArray());
    return 0;
  }

  /** Stops the table if a column that the state depends on has changed its kind of type. */
  static void check(Job job, SilverPlan.Branch branch, int orderEpoch) {
    Map<String, Field> stored = new LinkedHashMap<>();
    branch.compared().forEach(field -> stored.put("dedup " + field.name(), field));
    SilverPlan.Versioning versioning = branch.versioning();
    if (versioning != null) {
      versioning.key().forEach(field -> stored.put("version " + field.name(), field));
      versioning.content().forEach(field -> stored.put("version " + field.name(), field));
      if (versioning.order() != null) {
        stored.put("order " + orderEpoch, versioning.order());
      }
    }
    stored.values().removeIf(field -> field.type().equals(ColumnType.VOID));

    Shelf types = job.shelf(Space.TYPES);
    Map<String, Field> unseen = new LinkedHashMap<>();
    stored.forEach(
        (role, field) -> {
          byte[] type = types.get(key(role));
          if (type == null) {
            unseen.put(role, field);
          } else {
            ColumnType old = ColumnType.parse(new String(type, UTF_8)).orElseThrow();
            Widening.check(job, new Column(field.name(), old), field.column());
          }
        });
    unseen.forEach((role, field) -> types.put(key(role), field.type().toString().getBytes(UTF_8)));
  }

  private static byte[] key(String role) {
    return Column.fold(role).getBytes(UTF_8);
  }
}
