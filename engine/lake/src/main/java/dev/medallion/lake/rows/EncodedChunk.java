package dev.medallion.lake.rows;

import java.io.IOException;
import org.apache.parquet.bytes.BytesInput;
import org.apache.parquet.column.ColumnDescriptor;
import org.apache.parquet.column.Encoding;
import org.apache.parquet.column.page.DictionaryPage;
import org.apache.parquet.column.statistics.Statistics;
import org.apache.parquet.hadoop.ParquetFileWriter;
import org.apache.parquet.hadoop.metadata.CompressionCodecName;
import org.jspecify.annotations.Nullable;

/**
 * A column of a row group as one compressed page, ready for its file.
 *
 * @param pageBytes the page's size before compression
 */
record EncodedChunk(
    int rows,
    @Nullable DictionaryPage dictionary,
    BytesInput page,
    int pageBytes,
    Statistics<?> statistics) {

  /**
   * Writes no page index, which for one page would only repeat the chunk's statistics. An index
   * also cannot say that a page has values but no bounds: readers take it for one of only nulls.
   */
  @SuppressWarnings("deprecation") // The other ways to write a page also index it.
  void writeTo(ParquetFileWriter out, ColumnDescriptor column) throws IOException {
    out.startColumn(column, rows, CompressionCodecName.SNAPPY);
    if (dictionary != null) {
      out.writeDictionaryPage(dictionary);
    }
    Encoding encoding = dictionary == null ? Encoding.PLAIN : Encoding.RLE_DICTIONARY;
    out.writeDataPage(rows, pageBytes, page, statistics, Encoding.RLE, Encoding.RLE, encoding);
    out.endColumn();
  }
}
