package dev.medallion.watcher.read;

import static java.util.Objects.requireNonNull;

import dev.medallion.pipeline.Limits;
import dev.medallion.watcher.read.internal.FileNames;
import dev.medallion.watcher.read.internal.Gaps;
import dev.medallion.watcher.read.internal.MalformedContent;
import dev.medallion.watcher.read.internal.packing.Archive;
import dev.medallion.watcher.read.internal.packing.ByteSource;
import dev.medallion.watcher.read.internal.packing.Expansion;
import dev.medallion.watcher.read.internal.packing.Member;
import dev.medallion.watcher.read.internal.packing.Packing;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The bytes of a file or of an archive's member, unpacked. For one thread at a time. */
final class Content {
  static final int HEAD_BYTES = 256 << 10;

  /** A file can be made to unpack to itself. */
  private static final int MOST_LAYERS = 6;

  private final InputFile file;
  private final ByteSource bytes;
  private final Expansion expansion;

  /** The packings and archives that it lies in, the outermost first. */
  private final List<String> layers;

  private final boolean headIsAll;
  private byte @Nullable [] head;
  private @Nullable Archive archive;

  private Content(InputFile file, ByteSource bytes, Expansion expansion, List<String> layers)
      throws IOException {
    if (layers.size() > MOST_LAYERS) {
      throw new MalformedContent(
          "it is packed more than " + MOST_LAYERS + " times over. Unpack it first.");
    }
    this.file = file;
    this.bytes = bytes;
    this.expansion = expansion;
    this.layers = layers;
    this.head = readHead(bytes);
    this.headIsAll = head.length < HEAD_BYTES;
  }

  static Content of(InputFile file, Limits limits) throws IOException {
    return asStored(file, limits).unpacked();
  }

  /** The file's own bytes, even if they are packed. */
  static Content asStored(InputFile file, Limits limits) throws IOException {
    ByteSource bytes = ByteSource.of(file.local(), file.size());
    return new Content(file, bytes, new Expansion(file.size(), limits), List.of());
  }

  /** The bytes of a plain file that lie in none of the gaps. */
  static Content without(Gaps gaps, InputFile file, Limits limits) throws IOException {
    ByteSource whole = ByteSource.of(file.local(), file.size());
    return new Content(
        new InputFile(file.local(), file.size() - gaps.bytes(), file.path()),
        () -> Gaps.leaveOut(gaps.ranges(), whole.open()),
        new Expansion(file.size(), limits),
        List.of());
  }

  /** One of the members of {@link #archive}. Its path is the one that unpacking would give it. */
  Content member(Member member) throws IOException {
    Archive from = requireNonNull(archive());
    String folder = file.path().substring(0, file.path().lastIndexOf('/') + 1);
    InputFile inside = new InputFile(file.local(), file.size(), folder + member.name());
    return new Content(inside, from.bytesOf(member), expansion, within(from.kind())).unpacked();
  }

  InputFile file() {
    return file;
  }

  /** What is left for it to unpack to. */
  Expansion expansion() {
    return expansion;
  }

  /** The first bytes, from which the format and the layout are told. */
  byte[] head() {
    try {
      if (head == null) {
        head = readHead(bytes);
      }
      return head;
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** Frees the first bytes until they are asked for again, since an archive has many members. */
  void dropHead() {
    head = null;
  }

  /**
   * Whether the content starts with these bytes. Each character of the string stands for one byte.
   */
  boolean startsWith(String start) {
    byte[] first = head();
    return first.length >= start.length()
        && IntStream.range(0, start.length()).allMatch(i -> (first[i] & 0xFF) == start.charAt(i));
  }

  /** Null unless it is a zip or tar archive, as a workbook is too. */
  @Nullable Archive archive() throws IOException {
    if (archive == null) {
      archive = Archive.of(head(), bytes, expansion);
    }
    return archive;
  }

  /** Whether bytes appended to the file are appended to the content. */
  boolean canGrow() {
    return layers.isEmpty();
  }

  /** Its size if it is a plain file, in which bytes can be passed over at no cost. Else 0. */
  long plainSize() {
    return layers.isEmpty() ? file.size() : 0;
  }

  /** The format's name, and how the content is packed if it is: "Parquet, gzip". */
  String describe(String format) {
    int archives = Math.max(layers.lastIndexOf("zip"), layers.lastIndexOf("tar")) + 1;
    return Stream.concat(Stream.of(format), layers.stream().skip(archives))
        .collect(Collectors.joining(", "));
  }

  boolean headIsAll() {
    return headIsAll;
  }

  /** The extension in lower case, ignoring that of a packing: "csv" for trips.CSV.gz. */
  String extension() {
    return FileNames.extension(file.path());
  }

  InputStream open() throws IOException {
    return bytes.open();
  }

  /** Opens the content for random access, which for all but a plain file takes a temporary copy. */
  ByteSource.Seekable openForSeeking() throws IOException {
    return bytes.openForSeeking();
  }

  ByteSource bytes() {
    return bytes;
  }

  private Content unpacked() throws IOException {
    Packing packing = Packing.of(head()).orElse(null);
    if (packing == null) {
      return this;
    }
    Content inner =
        new Content(file, packing.unpack(bytes, expansion), expansion, within(packing.toString()));
    if (!inner.headIsAll) {
      expansion.probe(inner.bytes);
    }
    return inner.unpacked();
  }

  private List<String> within(String layer) {
    return Stream.concat(layers.stream(), Stream.of(layer)).toList();
  }

  private static byte[] readHead(ByteSource bytes) throws IOException {
    try (InputStream in = bytes.open()) {
      return in.readNBytes(HEAD_BYTES);
    }
  }
}
