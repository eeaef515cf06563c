package dev.medallion.sink;

import dev.medallion.pipeline.TableName;
import dev.medallion.runtime.Deployment;
import dev.medallion.runtime.kafka.internal.TopicWatch;
import dev.medallion.sink.internal.judge.HoldGate;
import java.util.function.Consumer;
import java.util.function.Function;

/**
 * What all the workers of a sink share.
 *
 * @param gates the tests that may hold each table
 * @param commits hears of each commit of a table's rows, on the thread that made it
 */
record SinkContext(
    Deployment deployment,
    WorkerPool pool,
    TopicWatch topics,
    Function<TableName, HoldGate> gates,
    Consumer<TableName> commits,
    Consumer<FatalError> crashes) {}
