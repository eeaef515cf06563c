package dev.medallion.cli.run;

import dev.medallion.runtime.Notices;

/** Kafka's broker renames and deletes files that it has open, which Windows forbids. */
public final class WindowsWarning {
  private WindowsWarning() {}

  /** Says nothing on other systems. WSL is Linux. */
  public static void beforeBrokerStarts(Notices notices) {
    if (System.getProperty("os.name", "").startsWith("Windows")) {
      notices.tell(
          Notices.Level.WARN,
          "Kafka does not support its broker on Windows, where it may stop at any time. Run Medallion"
              + " under WSL (https://learn.microsoft.com/windows/wsl/install), or set kafka.bootstrap"
              + " to a broker elsewhere.");
    }
  }
}
