package dev.medallion.cli;

import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;

/** Turns Ctrl-C and SIGTERM into a clean stop that ends with the command's own exit status. */
final class Interrupts {
  private static final Duration PATIENCE = Duration.ofSeconds(15);
  private static final CompletableFuture<Integer> STATUS = new CompletableFuture<>();

  private Interrupts() {}

  /** {@code stop} must make the command return. */
  static void onInterrupt(Runnable stop) {
    Thread hook =
        new Thread(
            () -> {
              if (!STATUS.isDone()) {
                stop.run();
                Runtime.getRuntime()
                    .halt(
                        STATUS
                            .completeOnTimeout(Exit.FAILED, PATIENCE.toSeconds(), TimeUnit.SECONDS)
                            .join());
              }
            },
            "medallion-interrupt");
    Runtime.getRuntime().addShutdownHook(hook);
  }

  /** Completes at the next interrupt. */
  static CompletableFuture<Void> next() {
    CompletableFuture<Void> interrupted = new CompletableFuture<>();
    onInterrupt(() -> interrupted.complete(null));
    return interrupted;
  }

  static void exit(int status) {
    STATUS.complete(status);
    System.exit(status);
  }
}
