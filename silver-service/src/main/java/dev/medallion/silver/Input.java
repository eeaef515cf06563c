package dev.medallion.silver;

import dev.medallion.pipeline.SilverTable;
import dev.medallion.pipeline.TableName;
import java.util.ArrayList;
import java.util.List;

/**
 * One entry of {@code from}.
 *
 * @param index its place in the list
 * @param id what stored rows and messages call it; unlike the index, it outlasts edits of the list
 */
record Input(TableName table, int index, long id) {
  static List<Input> of(SilverTable silver) {
    List<Input> inputs = new ArrayList<>();
    for (SilverTable.From from : silver.from()) {
      long earlier = inputs.stream().filter(input -> input.table().equals(from.table())).count();
      long id = Fingerprint.ofName(from.table() + " " + earlier).high();
      inputs.add(new Input(from.table(), inputs.size(), id));
    }
    return List.copyOf(inputs);
  }
}
