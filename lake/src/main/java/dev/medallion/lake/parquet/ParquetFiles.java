package dev.medallion.lake.parquet;

import java.io.IOException;
import java.nio.file.Path;
import org.apache.parquet.ParquetReadOptions;
import org.apache.parquet.bytes.BytesInput;
import org.apache.parquet.compression.CompressionCodecFactory;
import org.apache.parquet.conf.PlainParquetConfiguration;
import org.apache.parquet.hadoop.ParquetFileReader;
import org.apache.parquet.io.SeekableInputStream;

/** Opens local Parquet files without Hadoop's configuration or file systems. */
public final class ParquetFiles {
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

  public static long rows(Path file) throws IOException {
    try (ParquetFileReader reader = open(file)) {
      return reader.getRecordCount();
    }
  }
}
