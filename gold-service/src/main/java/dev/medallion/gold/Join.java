package dev.medallion.gold;

import dev.medallion.runtime.stream.State;
import dev.medallion.runtime.stream.Step;
import dev.medallion.runtime.stream.StepContext;
import dev.medallion.schemas.wire.AvroInput;
import dev.medallion.schemas.wire.Change;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.stream.IntStream;

/**
 * One left join, for the keys that this task owns. Each fact is an entry of its own under its key,
 * so that a change of the joined row can stream through millions of them.
 */
final class Join implements Step {
  private final Layout layout;
  private final int input;
  private final State state;
  private final Plans plans;
  private final Identities identities;
  private final Memos facts;
  private final JoinedRows joined;
  private final Destination next;
  private final AvroInput in = new AvroInput();

  Join(Layout layout, int input, StepContext context) {
    this.plans = new Plans(layout, context);
    JoinSender sender = new JoinSender(layout, context, plans);
    Identities ofFacts = new Identities(context, layout.zone());
    this.layout = layout;
    this.input = input;
    this.state = context.state();
    this.identities = ofFacts;
    this.facts = new Memos(state, Stored.FACT);
    this.joined = new JoinedRows(layout, input, context, plans);
    this.next =
        input == layout.inputs().size() - 1
            ? layout.destination(context, plans)
            : fact -> sender.sendFact(input + 1, fact, fact.identity(ofFacts));
  }

  @Override
  public void start() {
    Stored.open(state);
  }

  @Override
  public void receive(byte[] message) {
    Message kind = Message.begin(in, message);
    switch (kind) {
      case FACT -> receiveFact(message);
      case JOINED -> receiveJoined(MatchKey.read(in.readBytes(), in), in.readBytes());
      default -> throw kind.unexpected();
    }
  }

  @Override
  public void flush() {
    next.flush();
  }

  @Override
  public void close() {
    next.close();
    joined.close();
    plans.close();
  }

  private void receiveFact(byte[] message) {
    Change change = in.readBoolean() ? Change.INSERT : Change.DELETE;
    long arrival = in.readLong();
    byte[] identity = in.readBytes();
    byte[] bucket = in.readBytes();
    if (bucket.length == 0) {
      next.accept(Fact.read(in, layout, change, arrival, identity));
      return;
    }
    byte[] entry =
        ByteBuffer.allocate(bucket.length + identity.length).put(bucket).put(identity).array();
    byte[] content = Arrays.copyOfRange(message, in.position(), message.length);
    if (change.adds()) {
      facts.add(entry, content);
    } else {
      content = Objects.requireNonNullElse(facts.take(entry), content);
    }
    in.reset(content, 0);
    List<JoinedRows.Joined> partners = partners(MatchKey.read(bucket, in), joined.in(bucket));
    pass(Fact.read(in, layout, change, arrival, identity), change, partners);
  }

  /** Each fact keeps its own scan, so that a late joined row makes no fact late further down. */
  private void receiveJoined(MatchKey key, byte[] record) {
    long arrival = in.begin(record).arrival();
    List<JoinedRows.Joined> before = joined.in(key.bucket);
    List<JoinedRows.Joined> after = joined.apply(key, record);
    if (sameVersions(before, after)) {
      return;
    }
    facts.forEach(
        key.bucket,
        (identity, content) -> {
          in.reset(content, 0);
          MatchKey own = MatchKey.read(key.bucket, in);
          if (own.meets(key)) {
            Fact fact = Fact.read(in, layout, Change.INSERT, arrival, identity);
            pass(fact, Change.DELETE, partners(own, before));
            pass(fact, Change.INSERT, partners(own, after));
          }
        });
  }

  private void pass(Fact fact, Change change, List<JoinedRows.Joined> partners) {
    byte[] identity = fact.identity(identities);
    if (partners.isEmpty()) {
      next.accept(fact.joined(change, input, null, identity));
    }
    for (JoinedRows.Joined partner : partners) {
      next.accept(
          fact.joined(
              change, input, partner.projected, Identities.with(identity, partner.version)));
    }
  }

  private static List<JoinedRows.Joined> partners(MatchKey key, List<JoinedRows.Joined> bucket) {
    return bucket.isEmpty() || (bucket.size() == 1 && bucket.get(0).key.meets(key))
        ? bucket
        : bucket.stream().filter(row -> row.key.meets(key)).toList();
  }

  private static boolean sameVersions(List<JoinedRows.Joined> one, List<JoinedRows.Joined> other) {
    return one.size() == other.size()
        && IntStream.range(0, one.size()).allMatch(i -> one.get(i).version == other.get(i).version);
  }
}
