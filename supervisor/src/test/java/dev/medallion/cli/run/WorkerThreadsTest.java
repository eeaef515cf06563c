package dev.medallion.cli.run;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Test;

class WorkerThreadsTest {
  private final WorkerThreads workers = new WorkerThreads();

  @Test
  void aFailureOfAnyWorkerEndsTheRunAndReachesWhoeverWaits() {
    Error failure = new OutOfMemoryError("Java heap space");

    workers.background(
        "sink",
        () -> {
          throw failure;
        });

    assertThatThrownBy(() -> workers.await(new CompletableFuture<>())).isSameAs(failure);
    assertThat(workers.pause(Duration.ofHours(1))).isFalse();
  }

  @Test
  void theEndOfTheRunDoesNotWaitForABlockedCall() {
    CompletableFuture<String> answer = new CompletableFuture<>();

    assertThatThrownBy(
            () ->
                workers.call(
                    "connect",
                    () -> {
                      workers.end();
                      return answer.join();
                    }))
        .isInstanceOf(Stopped.class);
    answer.complete("too late");
  }
}
