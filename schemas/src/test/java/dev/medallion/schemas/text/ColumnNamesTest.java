package dev.medallion.schemas.text;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import org.junit.jupiter.api.Test;

class ColumnNamesTest {
  @Test
  void unsafeBlankAndRepeatedNamesBecomeStableOnes() {
    assertThat(
            new ColumnNames()
                .addAll(List.of(" order id", "net (eur)", "", "NET (eur)", "a\u00a0\nb", "()")))
        .containsExactly("order_id", "net_eur", "_c2", "NET_eur_2", "a_b", "_c5");
  }

  @Test
  void aNameThatIsSpelledOutIsNeverTakenByARepeat() {
    assertThat(new ColumnNames().addAll(List.of("a", "a", "a_2", "", "_c3")))
        .containsExactly("a", "a_3", "a_2", "_c3_2", "_c3");
  }

  @Test
  void lineageNamesAreTakenAlready() {
    assertThat(new ColumnNames().addAll(List.of("_Source_File", "_rescued_data")))
        .containsExactly("_Source_File_2", "_rescued_data_2");
  }
}
