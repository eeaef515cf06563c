package dev.medallion.lake.parquet;

import java.io.IOException;
import java.nio.file.Path;
import org.apache.parquet.ParquetReadOptions;
import org.apache.parquet.bytes.BytesInput;
import org.apache.parquet.compression.CompressionCodecFactory;
import org.apache.parquet.conf.PlainParquetConfiguration;
import org.apache.parquet.hadoop.ParquetFileReader;
import org.apache.parquet.hadoop.metadata.CompressionCodecName;
import org.apache.parquet.io.SeekableInputStream;
import org.xerial.snappy.Snappy;

/** Opens local Parquet files without Hadoop's configuration or file systems. */
public final class ParquetFiles {
  /** The version of our data files. Those of version 1 have page indexes that mislead Spark. */
  public static final String FORMAT = "2";

  private ParquetFiles() {}

  public static CompressionCodecFactory codecs() {
    return new Codecs();
  }

  public static ParquetFileReader open(Path file) throws IOException {
    return ParquetFileReader.open(
        new ChannelFile(file),
        ParquetReadOptions.builder(new PlainParquetConfiguration())
            .withCodecFactory(codecs())
            .build());
  }

  public static SeekableInputStream stream(Path file) throws IOException {
    return new ChannelFile(file).newStream();
  }

  public static byte[] array(BytesInput bytes) throws IOException {
    byte[] array = new byte[Math.toIntExact(bytes.size())];
    bytes.toInputStream().readNBytes(array, 0, array.length);
    return array;
  }

  /** Compresses the start of an array with Snappy, without the copies that a codec makes. */
  public static BytesInput compress(byte[] bytes, int length) throws IOException {
    byte[] compressed = new byte[Snappy.maxCompressedLength(length)];
    return BytesInput.from(compressed, 0, Snappy.compress(bytes, 0, length, compressed, 0));
  }

  public static byte[] decompress(CompressionCodecName codec, byte[] bytes, int size)
      throws IOException {
    return codec == CompressionCodecName.SNAPPY
        ? Snappy.uncompress(bytes)
        : array(codecs().getDecompressor(codec).decompress(BytesInput.from(bytes), size));
  }

  public static long rows(Path file) throws IOException {
    try (ParquetFileReader reader = open(file)) {
      return reader.getRecordCount();
    }
  }
}
