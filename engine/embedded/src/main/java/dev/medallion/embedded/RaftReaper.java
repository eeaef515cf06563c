package dev.medallion.embedded;

import dev.medallion.runtime.kafka.internal.PrivateFields;
import org.apache.kafka.raft.ExpirationService;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * The controller's shutdown waits for a thread that sleeps 200 ms at a time, unless one of the
 * timeouts that it watches falls due. Kafka has no setting for that.
 */
final class RaftReaper {
  static final String FIELD = "expirationService";

  private static final Logger LOG = LoggerFactory.getLogger(RaftReaper.class);
  private static final int SLEEP_MILLIS = 200;
  private static final int STEP_MILLIS = 5;

  private RaftReaper() {}

  /**
   * Keeps that thread awake for a moment, with timeouts that nobody waits for. False when Kafka's
   * raft manager is built in another way. The shutdown then takes its usual time.
   */
  static boolean keepAwake(Object raftManager) {
    try {
      ExpirationService timeouts = (ExpirationService) PrivateFields.read(raftManager, FIELD);
      for (int millis = STEP_MILLIS; millis < SLEEP_MILLIS; millis += STEP_MILLIS) {
        var unused = timeouts.failAfter(millis);
      }
      return true;
    } catch (ReflectiveOperationException | RuntimeException | LinkageError e) {
      LOG.debug("The broker will stop a little later than it could", e);
      return false;
    }
  }
}
