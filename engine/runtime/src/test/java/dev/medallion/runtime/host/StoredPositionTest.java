package dev.medallion.runtime.host;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.ByteBuffer;
import org.junit.jupiter.api.Test;

class StoredPositionTest {
  @Test
  void aPositionResumesWhereItIsWhateverTheTopicHasLost() {
    StoredPosition position = StoredPosition.decode(StoredPosition.encode(7));

    assertThat(position.resumeAt(5)).isEqualTo(7);
    assertThat(position.resumeAt(7)).isEqualTo(7);
    assertThat(position.resumeAt(8)).isEqualTo(7);
  }

  @Test
  void aVersionOnePositionPassesTheMarkerAfterItsLastRowAndNoMore() {
    StoredPosition position = StoredPosition.decode(ByteBuffer.allocate(8).putLong(7).array());

    assertThat(position.resumeAt(7)).isEqualTo(7);
    assertThat(position.resumeAt(8)).isEqualTo(8);
    assertThat(position.resumeAt(9)).isEqualTo(7);
  }

  @Test
  void anInputThatWasNeverReadNeedsItsFirstOffset() {
    assertThat(StoredPosition.decode(null).resumeAt(1)).isZero();
  }
}
