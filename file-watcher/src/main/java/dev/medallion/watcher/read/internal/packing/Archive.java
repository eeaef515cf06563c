package dev.medallion.watcher.read.internal.packing;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.medallion.schemas.text.Utf8Text;
import dev.medallion.watcher.read.internal.BulkInputStream;
import dev.medallion.watcher.read.internal.FileRange;
import dev.medallion.watcher.read.internal.MalformedContent;
import java.io.Closeable;
import java.io.IOException;
import java.io.InputStream;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.regex.Pattern;
import java.util.zip.CRC32;
import org.jspecify.annotations.Nullable;

/**
 * A zip or tar archive whose members are known. Reading one opens the archive, which stays open for
 * the others until it is closed, and may then be opened again.
 */
public final class Archive implements Closeable {
  private static final int TAR_MAGIC_AT = 257;
  private static final Pattern TAR_MAGIC = Pattern.compile("ustar(\\x00|  \\x00)");
  private static final Pattern ZIP_MAGIC = Pattern.compile("PK(\\x03\\x04|\\x05\\x06|\\x07\\x08)");

  private final String kind;
  private final ByteSource bytes;
  private final Expansion expansion;
  private final Map<String, Member> members = new TreeMap<>();
  private ByteSource.@Nullable Seekable opened;

  private Archive(String kind, ByteSource bytes, Expansion expansion) {
    this.kind = kind;
    this.bytes = bytes;
    this.expansion = expansion;
  }

  /** Reads the list of members. Null if {@code head}, the first bytes, are no archive's. */
  public static @Nullable Archive of(byte[] head, ByteSource bytes, Expansion expansion)
      throws IOException {
    if (!isStartOfOne(head)) {
      return null;
    }
    boolean isTar = !has(head, 0, ZIP_MAGIC);
    try (Archive archive = new Archive(isTar ? "tar" : "zip", bytes, expansion)) {
      archive.add(
          isTar
              ? TarDirectory.read(bytes, expansion)
              : ZipDirectory.read(archive.opened(), expansion));
      return archive;
    }
  }

  public static boolean isStartOfOne(byte[] head) {
    return has(head, 0, ZIP_MAGIC) || has(head, TAR_MAGIC_AT, TAR_MAGIC);
  }

  private static boolean has(byte[] head, int at, Pattern magic) {
    return head.length > at
        && magic
            .matcher(new String(head, at, Math.min(head.length - at, 8), ISO_8859_1))
            .lookingAt();
  }

  /** "zip" or "tar". */
  public String kind() {
    return kind;
  }

  /** In the order of their names. */
  public List<Member> members() {
    return List.copyOf(members.values());
  }

  public boolean has(String name) {
    return members.containsKey(name);
  }

  /** A member's unpacked bytes, which are checked against its size and checksum. */
  public ByteSource bytesOf(Member member) {
    return () -> {
      long end = member.offset() + member.packedSize();
      InputStream packed = new FileRange(opened().channel(), member.offset(), end);
      // Its size has been counted already, and it can give no more than that.
      return new Verified(member.packing().open(packed, kind, expansion.limits()), member);
    };
  }

  @Override
  public void close() throws IOException {
    if (opened != null) {
      opened.close();
      opened = null;
    }
  }

  private ByteSource.Seekable opened() throws IOException {
    if (opened == null) {
      opened = bytes.openForSeeking();
    }
    return opened;
  }

  private void add(List<Member> found) throws MalformedContent {
    long end = 0;
    for (Member member : found.stream().sorted(Comparator.comparingLong(Member::offset)).toList()) {
      if (member.offset() < end) {
        throw damaged("its members overlap");
      }
      end = member.offset() + member.packedSize();
      if (members.put(member.name(), member) != null) {
        throw new MalformedContent(
            "it has two members named %s. Pack it again with one of them."
                .formatted(Utf8Text.excerpt(member.name())));
      }
      if (member.packing() != Packing.STORED) {
        expansion.meter().reach(member.size(), member.packedSize());
      }
    }
  }

  private MalformedContent damaged(String how) {
    return new MalformedContent(
        "the %s archive is damaged (%s). Copy the file again.".formatted(kind, how));
  }

  /** Checks as soon as the last byte is read, since a parser may not ask for more. */
  private final class Verified extends BulkInputStream {
    private final InputStream in;
    private final Member member;
    private final CRC32 crc = new CRC32();
    private long total;

    Verified(InputStream in, Member member) {
      this.in = in;
      this.member = member;
    }

    @Override
    public int read(byte[] into, int from, int length) throws IOException {
      int count = in.read(into, from, length);
      if (count > 0) {
        total += count;
        crc.update(into, from, count);
      }
      if (total > member.size() || (count < 0 && total < member.size())) {
        throw damaged("a member does not have its stated size");
      }
      if (total == member.size()
          && member.crc() != Member.NO_CRC
          && member.crc() != crc.getValue()) {
        throw damaged("a member's checksum is wrong");
      }
      return count;
    }

    @Override
    public void close() throws IOException {
      in.close();
    }
  }
}
