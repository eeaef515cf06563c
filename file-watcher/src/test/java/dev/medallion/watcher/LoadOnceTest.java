package dev.medallion.watcher;

import static org.assertj.core.api.Assertions.assertThat;

import dev.medallion.pipeline.Layer;
import dev.medallion.pipeline.TableName;
import dev.medallion.runtime.Meters;
import dev.medallion.runtime.meta.MetaTables;
import dev.medallion.schemas.wire.Envelope;
import dev.medallion.watcher.FileWatcher.Outcome;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.FileTime;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class LoadOnceTest {
  private static final String ITEMS = "items: {path: in}";

  @TempDir Path folder;

  @Test
  void filesLoadByTimeThenPathWithTheirLineage() throws IOException {
    Landing landing = new Landing(folder, "items: {path: in, max_files_per_scan: 2}");
    landing.write("in/z.csv", "id\n1\n2\n");
    Path later = landing.write("in/b/sales[1] 50%.csv", "id\n4\n");
    Files.setLastModifiedTime(
        landing.write("in/a.csv", "id\n3\n"), Files.getLastModifiedTime(later));
    landing.write("in/_SUCCESS", "");
    landing.write("in/empty.csv", "");

    assertThat(landing.loadOnce()).isEqualTo(new Outcome(4, 4, 17, 0, 0));

    assertThat(landing.rows("items", "id", "_source_file", "_source_row"))
        .containsExactly("1 z.csv 1", "2 z.csv 2", "3 a.csv 1", "4 b/sales[1] 50%.csv 1");
    assertThat(landing.envelopes("items"))
        .extracting(Envelope::arrival)
        .containsExactly(1L, 2L, 3L, 4L);
    assertThat(landing.files()).hasSize(4).contains("z.csv loaded 2", "empty.csv loaded 0");
    TableName items = new TableName(Layer.BRONZE, "items");
    assertThat(Stream.of(Meters.BYTES_FOUND, Meters.BYTES_READ, Meters.ROWS_READ))
        .map(meter -> landing.deployment().meters().total(items, meter))
        .containsExactly(17L, 17L, 4L);
  }

  @Test
  void oneRunIsOneScanForAllSources() throws IOException {
    Landing landing = new Landing(folder, "a: {path: a, max_files_per_scan: 1}, b: {path: b}");
    landing.write("a/1.csv", "id\n1\n");
    landing.write("a/2.csv", "id\n2\n");
    landing.write("b/1.csv", "id\n3\n");
    landing.loadOnce();
    landing.write("b/2.csv", "id\n4\n");
    landing.loadOnce();

    List<Envelope> b = landing.envelopes("b");
    assertThat(landing.envelopes("a")).extracting(Envelope::scan).containsOnly(b.get(0).scan());
    assertThat(b.get(1).scan()).isGreaterThan(b.get(0).scan());
  }

  @Test
  void grownFileLoadsOnlyItsNewRowsAndATouchedOneNone() throws IOException {
    Landing landing = new Landing(folder, ITEMS);
    landing.write("in/grown.csv", "id\n1");
    landing.write("in/touched.csv", "id\n2\n");
    landing.write("in/filled.csv", "");
    landing.loadOnce();
    landing.append("in/grown.csv", "\n3\n");
    landing.append("in/touched.csv", "");
    landing.append("in/filled.csv", "id\n4\n");

    assertThat(landing.loadOnce()).isEqualTo(new Outcome(2, 2, 8, 0, 0));

    assertThat(landing.rows("items", "id", "_source_row"))
        .containsExactly("1 1", "2 1", "3 2", "4 1");
    assertThat(landing.files())
        .containsExactlyInAnyOrder(
            "grown.csv loaded 2", "touched.csv loaded 1", "filled.csv loaded 1");
  }

  @Test
  void fileWithItsLoadedSizeAndTimeIsNotOpened() throws IOException {
    Landing landing = new Landing(folder, ITEMS);
    FileTime time = Files.getLastModifiedTime(landing.write("in/a.csv", "id\n1\n"));
    landing.loadOnce();
    Files.setLastModifiedTime(landing.write("in/a.csv", "id\n2\n"), time);

    assertThat(landing.loadOnce()).isEqualTo(new Outcome(0, 0, 0, 0, 0));
  }

  @Test
  void changedFileIsReportedOnceAndLoadsAgainWhenRestoredOrOnRequest() throws IOException {
    Landing landing = new Landing(folder, ITEMS);
    landing.write("in/a.csv", "id\n1\n");
    landing.write("in/b.csv", "id\n2");
    landing.loadOnce();
    landing.write("in/a.csv", "id\n9\n");
    landing.append("in/b.csv", "5\n");

    assertThat(landing.loadOnce().changed()).isEqualTo(2);
    assertThat(landing.loadOnce().changed()).isZero();
    assertThat(landing.files()).containsExactly("a.csv changed 1", "b.csv changed 1");
    assertThat(landing.notices.get(0)).startsWith("in/a.csv has changed").contains("reload");
    assertThat(landing.notices.get(1)).contains("row 1 had no line end");

    landing.write("in/a.csv", "id\n1\n");
    landing.define("items: {path: in, changed_files: reload}");
    landing.loadOnce();

    assertThat(landing.rows("items", "id")).containsExactly("1", "2", "25");
    assertThat(landing.files()).containsExactlyInAnyOrder("a.csv loaded 1", "b.csv loaded 1");
  }

  @Test
  void refusedFileIsTriedAgainWhenItsBytesOrOptionsChange() throws IOException {
    Landing landing = new Landing(folder, ITEMS);
    landing.write("in/quote.csv", "id,note\n1,fine\n2,\"open\n");
    landing.write("in/dates.csv", "id,day\n3,03/04/2024\n");
    landing.write("in/good.csv", "id,note\n4,fine\n");

    assertThat(landing.loadOnce().refused()).isEqualTo(2);
    assertThat(landing.notices.get(0)).startsWith("in/quote.csv was refused: ").contains("quote");
    assertThat(landing.meta(MetaTables.EVENTS, "message")).isEqualTo(landing.notices);
    landing.append("in/quote.csv", "");
    assertThat(landing.loadOnce().refused()).isZero();

    landing.append("in/quote.csv", "\"\n");
    landing.define("items: {path: in, date_order: dmy}");

    assertThat(landing.loadOnce().refused()).isZero();
    assertThat(landing.rows("items", "id")).containsExactly("4", "3", "1", "2");
    assertThat(landing.meta(MetaTables.FILES, "status", "reason")).containsOnly("loaded null");
  }

  @Test
  void badTailThatIsRepairedDoublesNoRow() throws IOException {
    Landing landing = new Landing(folder, ITEMS);
    landing.write("in/a.csv", "id,note\n1,a\n");
    landing.loadOnce();
    landing.append("in/a.csv", "2,b\n3,\"open\n");
    landing.loadOnce();
    assertThat(landing.files()).containsExactly("a.csv refused 1");

    landing.write("in/a.csv", "id,note\n1,a\n2,b\n3,closed\n");
    landing.loadOnce();

    assertThat(landing.rows("items", "id", "_source_row")).containsExactly("1 1", "2 2", "3 3");
    assertThat(landing.files()).containsExactly("a.csv loaded 3");
  }

  @Test
  void grownFileIsRefusedWhenNewOptionsCountItsRowsDifferently() throws IOException {
    Landing landing = new Landing(folder, ITEMS);
    landing.write("in/a.csv", "id,note\n1,a\n");
    landing.loadOnce();
    landing.append("in/a.csv", "2,b\n");
    landing.define("items: {path: in, header_row: 0}");

    assertThat(landing.loadOnce()).isEqualTo(new Outcome(0, 0, 0, 1, 0));
    assertThat(landing.notices).singleElement().asString().contains("counts them differently");
  }

  @Test
  void missingFolderIsAWarningAndOtherSourcesLoad() throws IOException {
    Landing landing = new Landing(folder, "a: {path: nowhere}, b: {path: b/only.csv}");
    landing.write("b/only.csv", "id\n1\n");
    landing.write("b/other.csv", "id\n2\n");

    assertThat(landing.loadOnce().rows()).isEqualTo(1);
    assertThat(landing.rows("b", "_source_file")).containsExactly("only.csv");
    assertThat(landing.notices)
        .containsExactly("nowhere does not exist yet, so bronze.a has nothing to load from it.");
  }

  @Test
  void fileFromTheFutureIsLoadedOnceItHasStayedTheSame() throws IOException {
    Landing landing = new Landing(folder, ITEMS);
    Files.setLastModifiedTime(
        landing.write("in/a.csv", "id\n1\n"),
        FileTime.from(Instant.now().plus(Duration.ofDays(400))));

    assertThat(landing.loadOnce().rows()).isEqualTo(1);
  }
}
