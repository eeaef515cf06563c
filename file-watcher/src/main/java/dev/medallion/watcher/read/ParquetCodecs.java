package dev.medallion.watcher.read;

import com.github.luben.zstd.ZstdInputStreamNoFinalizer;
import io.airlift.compress.Decompressor;
import io.airlift.compress.MalformedInputException;
import io.airlift.compress.lz4.Lz4Decompressor;
import io.airlift.compress.lzo.LzoDecompressor;
import io.airlift.compress.snappy.SnappyDecompressor;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.util.zip.GZIPInputStream;
import org.apache.parquet.format.CompressionCodec;
import org.brotli.dec.BrotliInputStream;

/** Unpacks Parquet pages with no Hadoop, which is slow to start and lacks Brotli and bare LZ4. */
final class ParquetCodecs {
  private ParquetCodecs() {}

  static byte[] unpack(CompressionCodec codec, byte[] packed, int size) throws IOException {
    if (codec == CompressionCodec.UNCOMPRESSED) {
      return packed;
    }
    byte[] page = new byte[size];
    if (size == 0) {
      return page;
    }
    InputStream stream = new ByteArrayInputStream(packed);
    int found =
        switch (codec) {
          case SNAPPY -> block(new SnappyDecompressor(), packed, page);
          case LZ4_RAW -> block(new Lz4Decompressor(), packed, page);
          case LZ4 -> framedOrBare(new Lz4Decompressor(), packed, page);
          case LZO -> framedOrBare(new LzoDecompressor(), packed, page);
          case GZIP -> fill(new GZIPInputStream(stream, 8 << 10), page);
          case ZSTD -> fill(new ZstdInputStreamNoFinalizer(stream), page);
          case BROTLI -> fill(new BrotliInputStream(stream), page);
          case UNCOMPRESSED -> throw new AssertionError();
        };
    if (found != size) {
      throw new IOException("a page does not unpack to its stated size");
    }
    return page;
  }

  private static int block(Decompressor codec, byte[] packed, byte[] page) {
    return codec.decompress(packed, 0, packed.length, page, 0, page.length);
  }

  /** Reading on to the end makes the stream check its checksum. */
  private static int fill(InputStream in, byte[] page) throws IOException {
    try (in) {
      int count = in.readNBytes(page, 0, page.length);
      return in.read() < 0 ? count : -1;
    }
  }

  /** Writers disagree on whether these codecs have Hadoop's frames, and files do not say. */
  private static int framedOrBare(Decompressor codec, byte[] packed, byte[] page) {
    try {
      return unpackFrames(codec, packed, page) ? page.length : block(codec, packed, page);
    } catch (MalformedInputException e) {
      return block(codec, packed, page);
    }
  }

  /** A frame is its unpacked length, then blocks that each start with their packed length. */
  private static boolean unpackFrames(Decompressor codec, byte[] packed, byte[] page) {
    ByteBuffer in = ByteBuffer.wrap(packed);
    int done = 0;
    long frameEnd = 0;
    while (in.remaining() >= Integer.BYTES) {
      int length = in.getInt();
      if (done == frameEnd) {
        frameEnd += length;
      } else if (length > 0 && length <= in.remaining()) {
        done += codec.decompress(packed, in.position(), length, page, done, (int) frameEnd - done);
        in.position(in.position() + length);
      } else {
        return false;
      }
      if (length < 0 || frameEnd > page.length) {
        return false;
      }
    }
    return done == page.length && !in.hasRemaining();
  }
}
