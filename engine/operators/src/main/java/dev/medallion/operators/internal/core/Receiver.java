package dev.medallion.operators.internal.core;

/** The start of a later stage: takes what an {@link Exchange} has sent to this task. */
@FunctionalInterface
public interface Receiver extends Lifecycle {
  void receive(byte[] message);
}
