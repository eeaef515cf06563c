package dev.medallion.watcher.read.internal.packing;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.medallion.watcher.read.internal.BulkInputStream;
import dev.medallion.watcher.read.internal.MalformedContent;
import java.io.BufferedInputStream;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.util.ArrayList;
import java.util.List;
import org.apache.commons.compress.archivers.tar.TarArchiveEntry;
import org.apache.commons.compress.archivers.tar.TarArchiveInputStream;

/** Lists the members of a tar archive, by reading it through. */
final class TarDirectory {
  /** The library holds an entry's extended headers on the heap, however large they claim to be. */
  private static final long HEADER_BYTES = 64 << 10;

  private static final int RECORD_BYTES = 512;

  private TarDirectory() {}

  static List<Member> read(ByteSource bytes, Expansion expansion) throws IOException {
    List<Member> members = new ArrayList<>();
    try (InputStream source = bytes.open()) {
      Rationed in = new Rationed(new BufferedInputStream(source, Packing.BUFFER_BYTES));
      TarArchiveInputStream tar = new TarArchiveInputStream(in, UTF_8.name());
      int entries = 0;
      long end = 0;
      for (TarArchiveEntry entry = tar.getNextEntry(); entry != null; entry = tar.getNextEntry()) {
        if (++entries > expansion.limits().archiveMembers()) {
          throw expansion.tooManyMembers();
        }
        if (!entry.isCheckSumOK()) {
          throw new IOException("a header's checksum is wrong");
        }
        if (entry.isSparse()) {
          throw new MalformedContent("it has a sparse member. Pack it again without --sparse.");
        }
        long size = entry.getSize();
        if (!entry.isDirectory()) {
          members.add(
              new Member(
                  entry.getName(),
                  in.position,
                  size,
                  size,
                  Packing.STORED,
                  Member.NO_CRC,
                  isFile(entry)));
        }
        end = in.position + size;
        in.limit = end + HEADER_BYTES;
      }
      // The library takes a missing header for the end, but a whole archive ends in an empty one.
      if (in.position < end + RECORD_BYTES) {
        throw new EOFException();
      }
      // A packing has its checksum at the end.
      source.transferTo(OutputStream.nullOutputStream());
      return members;
    } catch (IOException | RuntimeException e) {
      throw MalformedContent.damaged("the tar archive", e);
    }
  }

  private static boolean isFile(TarArchiveEntry entry) {
    return !(entry.isSymbolicLink()
        || entry.isLink()
        || entry.isCharacterDevice()
        || entry.isBlockDevice()
        || entry.isFIFO());
  }

  private static final class Rationed extends BulkInputStream {
    private final InputStream in;
    long position;
    long limit = HEADER_BYTES;

    Rationed(InputStream in) {
      this.in = in;
    }

    @Override
    public int read(byte[] into, int from, int length) throws IOException {
      if (position > limit) {
        throw new IOException("a header is too long");
      }
      int count = in.read(into, from, length);
      position += Math.max(count, 0);
      return count;
    }
  }
}
