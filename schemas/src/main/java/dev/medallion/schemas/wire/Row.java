package dev.medallion.schemas.wire;

import org.jspecify.annotations.Nullable;

/** A decoded record. */
public record Row(Envelope envelope, @Nullable Object[] values) {}
