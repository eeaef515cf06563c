package dev.medallion.runtime.progress.internal;

import static java.util.Objects.requireNonNull;

import dev.medallion.runtime.progress.Cut;
import dev.medallion.runtime.progress.ScanEnd;
import dev.medallion.runtime.progress.WholeScans;
import dev.medallion.schemas.MedallionException;
import dev.medallion.schemas.wire.CorruptRecordException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.function.ToLongFunction;
import org.apache.kafka.common.TopicPartition;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Tells one reader which scans it has wholly, by comparing its positions with the reports of those
 * who write its inputs. A report may come before or after its rows. Thread-safe.
 */
public final class ScanTracker implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(ScanTracker.class);

  /** A reader that is further behind a writer than this learns of several scans at once. */
  private static final int MOST_REPORTS = 64;

  private final ProgressLog log;
  private final Runnable onReport;
  private final List<Channel> channels;
  private @Nullable MedallionException laterVersion;

  /**
   * {@code onReport} runs on the thread that fills the log, after each report that matters here.
   */
  public ScanTracker(ProgressLog log, List<Upstream> upstreams, Runnable onReport) {
    this.log = log;
    this.onReport = onReport;
    this.channels = upstreams.stream().map(Channel::new).toList();
    channels.forEach(channel -> log.subscribe(channel.upstream.writer(), channel));
  }

  /**
   * A source's scan is whole when the reader has reached a report of it from every writer below
   * that source. The scans are exact when those reports are, and agree, and no row has followed
   * them.
   *
   * @param position the offset that the reader reads next in a partition. It never goes back
   * @param rowsEnd the offset after the last row that it has read from a writer. Where that is not
   *     known, its position will do
   */
  public synchronized WholeScans at(
      ToLongFunction<TopicPartition> position, ToLongFunction<Upstream> rowsEnd) {
    if (laterVersion != null) {
      throw laterVersion;
    }
    Map<String, ScanEnd> whole = new HashMap<>();
    boolean exact = true;
    for (Channel channel : channels) {
      TopicPartition partition = channel.upstream.partition();
      ScanReport report = channel.lastReached(position);
      exact &= report.scans().exact();
      exact &=
          partition == null || rowsEnd.applyAsLong(channel.upstream) <= report.offsetOf(partition);
      for (String source : channel.upstream.sources()) {
        ScanEnd end = report.scans().of(source);
        ScanEnd byOtherPaths = whole.getOrDefault(source, end);
        exact &= end.equals(byOtherPaths);
        whole.put(source, end.compareTo(byOtherPaths) < 0 ? end : byOtherPaths);
      }
    }
    return new WholeScans(whole, exact);
  }

  /**
   * For a reader of {@link Upstream#of a whole table}: the newest cut that is known, among the
   * reports that it last reached and those still ahead of it.
   */
  public synchronized Optional<Cut> latestCut() {
    List<ScanReport> first = channels.get(0).reports;
    for (int i = first.size() - 1; i >= 0; i--) {
      WholeScans scans = first.get(i).scans();
      Map<TopicPartition, Long> offsets = new HashMap<>();
      for (Channel channel : channels) {
        TopicPartition partition = requireNonNull(channel.upstream.partition());
        channel.reports.stream()
            .filter(report -> report.scans().equals(scans))
            .forEach(report -> offsets.put(partition, report.offsetOf(partition)));
      }
      if (scans.exact() && offsets.size() == channels.size()) {
        return Optional.of(new Cut(scans, offsets));
      }
    }
    return Optional.empty();
  }

  @Override
  public void close() {
    channels.forEach(channel -> log.unsubscribe(channel.upstream.writer(), channel));
  }

  /** One writer's reports: the last that the reader has reached, and then those ahead of it. */
  private final class Channel implements Consumer<byte[]> {
    final Upstream upstream;
    final List<ScanReport> reports = new ArrayList<>(List.of(ScanReport.NONE));

    Channel(Upstream upstream) {
      this.upstream = upstream;
    }

    @Override
    public void accept(byte[] value) {
      synchronized (ScanTracker.this) {
        try {
          reports.add(ScanReport.decode(value));
        } catch (CorruptRecordException e) {
          LOG.warn("A report of {} is damaged. Its next one makes up for it", upstream.writer(), e);
        } catch (MedallionException e) {
          laterVersion = e;
        }
        // The oldest stay, so that a reader which never catches up still reaches some.
        if (reports.size() > MOST_REPORTS) {
          reports.remove(MOST_REPORTS - 1);
        }
      }
      onReport.run();
    }

    ScanReport lastReached(ToLongFunction<TopicPartition> position) {
      TopicPartition partition = upstream.partition();
      while (reports.size() > 1
          && (partition == null
              || reports.get(1).offsetOf(partition) <= position.applyAsLong(partition))) {
        reports.remove(0);
      }
      return reports.get(0);
    }
  }
}
