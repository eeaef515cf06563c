package dev.medallion.pipeline.file;

import dev.medallion.pipeline.PipelineException;
import dev.medallion.pipeline.Place;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.IdentityHashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.IntFunction;
import org.snakeyaml.engine.v2.api.LoadSettings;
import org.snakeyaml.engine.v2.api.lowlevel.Compose;
import org.snakeyaml.engine.v2.common.FlowStyle;
import org.snakeyaml.engine.v2.exceptions.Mark;
import org.snakeyaml.engine.v2.exceptions.YamlEngineException;
import org.snakeyaml.engine.v2.nodes.CollectionNode;
import org.snakeyaml.engine.v2.nodes.MappingNode;
import org.snakeyaml.engine.v2.nodes.Node;
import org.snakeyaml.engine.v2.nodes.NodeTuple;
import org.snakeyaml.engine.v2.nodes.ScalarNode;
import org.snakeyaml.engine.v2.nodes.SequenceNode;
import org.snakeyaml.engine.v2.schema.FailsafeSchema;

/** Turns YAML text into {@link Value}s, refusing what YAML would silently read another way. */
final class YamlTree {
  private static final String MERGE_KEY = "<<";

  private final int[] source;
  private final IntFunction<Place> places;
  // An alias shares its anchor's value, so that aliases of aliases cannot multiply the work.
  private final IdentityHashMap<Node, Value> converted = new IdentityHashMap<>();

  private YamlTree(String text, IntFunction<Place> places) {
    this.source = text.codePoints().toArray();
    this.places = places;
  }

  /** {@code places} gives the place of a line, counted from 1. */
  static Value parse(String yaml, IntFunction<Place> places) {
    String text = yaml.replaceFirst("^\uFEFF", "").replace("\r\n", "\n").replace('\r', '\n');
    LoadSettings settings =
        LoadSettings.builder()
            .setSchema(new FailsafeSchema())
            .setMaxAliasesForCollections(10_000)
            .setCodePointLimit(YamlText.MAX_BYTES)
            .build();
    try {
      return new Compose(settings)
          .composeString(text)
          .map(new YamlTree(text, places)::convert)
          .orElseGet(() -> new Value.Mapping(List.of(), places.apply(1)));
    } catch (YamlEngineException e) {
      throw SyntaxErrors.explain(e, text, places);
    } catch (StackOverflowError e) {
      throw new PipelineException(places.apply(1), "the YAML is nested too deeply to read.");
    }
  }

  private Value convert(Node node) {
    Value value = converted.get(node);
    if (value != null) {
      return value;
    }
    Place place = place(node);
    if (node.isRecursive()) {
      throw new PipelineException(place, "this anchor holds an alias of itself.");
    }
    int start = index(node.getStartMark());
    if (at(start) == '!' && at(start + 1) != '!') {
      throw new PipelineException(
          place, "YAML reads a leading \"!\" as a tag. Put the value in double quotes.");
    }
    if (node instanceof MappingNode mapping) {
      value = new Value.Mapping(entries(mapping), place);
    } else if (node instanceof SequenceNode sequence) {
      sequence.getValue().forEach(item -> refuseSplitAtComma(sequence, item));
      value = new Value.Sequence(sequence.getValue().stream().map(this::convert).toList(), place);
    } else {
      ScalarNode scalar = (ScalarNode) node;
      value = new Value.Scalar(scalar.getValue(), scalar.isPlain(), place);
    }
    converted.put(node, value);
    return value;
  }

  private List<Value.Entry> entries(MappingNode mapping) {
    Map<String, Value.Entry> entries = new LinkedHashMap<>();
    Map<String, Place> own = new HashMap<>();
    for (NodeTuple tuple : mapping.getValue()) {
      Place place = place(tuple.getKeyNode());
      if (!(convert(tuple.getKeyNode()) instanceof Value.Scalar key)) {
        throw new PipelineException(place, "a key must be a name, not a list or a mapping.");
      }
      refuseSplitAtComma(mapping, tuple.getValueNode());
      Value value = convert(tuple.getValueNode());
      if (key.plain() && key.text().equals(MERGE_KEY)) {
        merged(value, place).forEach(entry -> entries.putIfAbsent(entry.key(), entry));
        continue;
      }
      Place first = own.put(key.text(), place);
      if (first != null) {
        throw new PipelineException(
            place, "the key \"%s\" is repeated; it is first at %s.".formatted(key.text(), first));
      }
      entries.put(key.text(), new Value.Entry(key.text(), place, value, written(tuple)));
    }
    return List.copyOf(entries.values());
  }

  private static List<Value.Entry> merged(Value value, Place place) {
    List<Value.Entry> entries = new ArrayList<>();
    for (Value part : value instanceof Value.Sequence list ? list.items() : List.of(value)) {
      if (!(part instanceof Value.Mapping mapping)) {
        throw new PipelineException(place, "\"<<\" merges mappings only, as in <<: *defaults.");
      }
      entries.addAll(mapping.entries());
    }
    return entries;
  }

  private void refuseSplitAtComma(CollectionNode<?> parent, Node child) {
    if (parent.getFlowStyle() == FlowStyle.FLOW
        && child instanceof ScalarNode scalar
        && scalar.isPlain()
        && at(index(scalar.getEndMark())) == ','
        && SqlTokens.leavesSomethingOpen(scalar.getValue())) {
      throw new PipelineException(
          place(child), "this value is cut short at its comma." + SyntaxErrors.QUOTE_IN_FLOW);
    }
  }

  private String written(NodeTuple tuple) {
    Mark key = tuple.getKeyNode().getStartMark().orElseThrow();
    int start = key.getIndex();
    int end = index(tuple.getValueNode().getEndMark());
    if (end <= start) {
      // The parser gives an alias the position of its anchor, so take the rest of the key's line as
      // its text.
      end = start;
      while (at(end) != '\n') {
        end++;
      }
    }
    List<String> lines =
        new ArrayList<>(
            (" ".repeat(key.getColumn()) + new String(source, start, end - start))
                .lines()
                .toList());
    // A block ends where the next key starts, after the comments that belong to that key.
    while (lines.size() > 1 && lines.get(lines.size() - 1).matches("\\s*(#.*)?")) {
      lines.remove(lines.size() - 1);
    }
    return String.join("\n", lines).stripIndent().strip();
  }

  private int at(int index) {
    return index < source.length ? source[index] : '\n';
  }

  private static int index(Optional<Mark> mark) {
    return mark.orElseThrow().getIndex();
  }

  private Place place(Node node) {
    return places.apply(node.getStartMark().orElseThrow().getLine() + 1);
  }
}
