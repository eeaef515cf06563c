package dev.medallion.runtime.progress.internal;

import dev.medallion.pipeline.Pipeline;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import org.apache.kafka.common.TopicPartition;

/**
 * What a task needs from whatever runs it, to follow and report whole scans.
 *
 * @param onReport hears, on any thread, that the task may have a scan to report with no new row
 * @param outputEnds gives the offset of each partition before which all the task's rows lie, those
 *     of its open transaction included, and before which no later one will
 */
public record ProgressPort(
    Pipeline pipeline,
    ProgressLog log,
    Runnable onReport,
    Function<List<TopicPartition>, Map<TopicPartition, Long>> outputEnds) {}
