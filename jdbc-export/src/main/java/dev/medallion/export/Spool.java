package dev.medallion.export;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.medallion.runtime.storage.internal.TempFolder;
import dev.medallion.schemas.MedallionException;
import java.io.BufferedInputStream;
import java.io.DataInputStream;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.Channels;
import java.nio.channels.FileChannel;
import java.util.Collections;
import java.util.Iterator;
import java.util.stream.LongStream;
import org.jspecify.annotations.Nullable;

/**
 * Notes on rejected rows, in a temporary file, since a database may reject every row. All are added
 * first, and then read as often as needed, one pass at a time.
 */
final class Spool implements Iterable<Spool.Note>, AutoCloseable {
  record Note(String key, String text) {}

  private @Nullable FileChannel file;
  private long size;

  void add(String key, String text) {
    try {
      if (file == null) {
        file = TempFolder.openFile();
      }
      write(file, key);
      write(file, text);
      size++;
    } catch (IOException e) {
      throw failure(e);
    }
  }

  long size() {
    return size;
  }

  @Override
  public Iterator<Note> iterator() {
    if (file == null) {
      return Collections.emptyIterator();
    }
    try {
      DataInputStream in =
          new DataInputStream(new BufferedInputStream(Channels.newInputStream(file.position(0))));
      return LongStream.range(0, size).mapToObj(unused -> new Note(read(in), read(in))).iterator();
    } catch (IOException e) {
      throw failure(e);
    }
  }

  @Override
  public void close() {
    try {
      if (file != null) {
        file.close();
      }
    } catch (IOException e) {
      throw failure(e);
    }
  }

  private static void write(FileChannel file, String text) throws IOException {
    byte[] bytes = text.getBytes(UTF_8);
    ByteBuffer entry =
        ByteBuffer.allocate(Integer.BYTES + bytes.length).putInt(bytes.length).put(bytes).flip();
    while (entry.hasRemaining()) {
      file.write(entry);
    }
  }

  private static String read(DataInputStream in) {
    try {
      return new String(in.readNBytes(in.readInt()), UTF_8);
    } catch (IOException e) {
      throw failure(e);
    }
  }

  private static MedallionException failure(IOException cause) {
    return new MedallionException(
        "Could not keep the rejected rows in a temporary file (java.io.tmpdir): %s."
            .formatted(MedallionException.clauseOf(cause)),
        cause);
  }
}
