package dev.medallion.testing;

import java.io.DataInputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.nio.ByteBuffer;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.UnaryOperator;
import org.apache.kafka.common.message.DescribeClusterResponseData;
import org.apache.kafka.common.message.FindCoordinatorResponseData;
import org.apache.kafka.common.message.MetadataResponseData;
import org.apache.kafka.common.protocol.ApiKeys;
import org.apache.kafka.common.protocol.ApiMessage;
import org.apache.kafka.common.protocol.ByteBufferAccessor;
import org.apache.kafka.common.requests.AbstractRequest;
import org.apache.kafka.common.requests.AbstractResponse;
import org.apache.kafka.common.requests.RequestHeader;
import org.apache.kafka.common.requests.RequestUtils;
import org.apache.kafka.common.requests.ResponseHeader;
import org.apache.kafka.common.utils.Utils;

/** Stands before a broker on loopback, and lets a test change its answers to another cluster's. */
public final class KafkaProxy implements AutoCloseable {
  /** Sees every exchange but those that carry records, and may change the answer in place. */
  @FunctionalInterface
  public interface Edit {
    void apply(String client, ApiMessage request, ApiMessage answer);
  }

  private record Asked(RequestHeader header, ApiMessage request) {}

  private final ServerSocket server;
  private final int brokerPort;
  private final Edit edit;

  public KafkaProxy(TestCluster broker, Edit edit) {
    this.brokerPort = Integer.parseInt(broker.bootstrap().replaceFirst(".*:", ""));
    this.edit = edit;
    try {
      server = new ServerSocket(0, 50, InetAddress.getLoopbackAddress());
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    inBackground(this::accept);
  }

  public String bootstrap() {
    return "127.0.0.1:" + server.getLocalPort();
  }

  /** Connections end when their clients close them. */
  @Override
  public void close() throws IOException {
    server.close();
  }

  private void accept() {
    try {
      while (true) {
        Socket client = server.accept();
        Socket broker = new Socket(InetAddress.getLoopbackAddress(), brokerPort);
        Map<Integer, Asked> open = new ConcurrentHashMap<>();
        inBackground(() -> relay(client, broker, frame -> note(frame, open)));
        inBackground(() -> relay(broker, client, frame -> answer(frame, open)));
      }
    } catch (IOException closed) {
      // The test is over.
    }
  }

  private static void relay(Socket from, Socket to, UnaryOperator<byte[]> change) {
    try (from;
        to) {
      to.setTcpNoDelay(true);
      DataInputStream in = new DataInputStream(from.getInputStream());
      while (true) {
        byte[] frame = new byte[in.readInt()];
        in.readFully(frame);
        frame = change.apply(frame);
        ByteBuffer sized = ByteBuffer.allocate(Integer.BYTES + frame.length);
        to.getOutputStream().write(sized.putInt(frame.length).put(frame).array());
      }
    } catch (IOException hungUp) {
      // Closing both sockets passes that on.
    }
  }

  private static byte[] note(byte[] frame, Map<Integer, Asked> open) {
    ByteBuffer bytes = ByteBuffer.wrap(frame);
    RequestHeader header = RequestHeader.parse(bytes);
    if (header.apiKey() != ApiKeys.PRODUCE && header.apiKey() != ApiKeys.FETCH) {
      ApiMessage request =
          AbstractRequest.parseRequest(
                  header.apiKey(), header.apiVersion(), new ByteBufferAccessor(bytes))
              .request
              .data();
      open.put(header.correlationId(), new Asked(header, request));
    }
    return frame;
  }

  private byte[] answer(byte[] frame, Map<Integer, Asked> open) {
    Asked asked = open.remove(ByteBuffer.wrap(frame).getInt());
    if (asked == null) {
      return frame;
    }
    ApiMessage answer =
        AbstractResponse.parseResponse(ByteBuffer.wrap(frame), asked.header()).data();
    advertiseItself(answer);
    edit.apply(Objects.toString(asked.header().clientId(), ""), asked.request(), answer);
    ResponseHeader header = asked.header().toResponseHeader();
    return Utils.toArray(
        RequestUtils.serialize(
            header.data(), header.headerVersion(), answer, asked.header().apiVersion()));
  }

  private void advertiseItself(ApiMessage answer) {
    int port = server.getLocalPort();
    if (answer instanceof MetadataResponseData metadata) {
      metadata.brokers().forEach(broker -> broker.setPort(port));
    } else if (answer instanceof DescribeClusterResponseData cluster) {
      cluster.brokers().forEach(broker -> broker.setPort(port));
    } else if (answer instanceof FindCoordinatorResponseData found) {
      found.coordinators().forEach(coordinator -> coordinator.setPort(port));
    }
  }

  private static void inBackground(Runnable work) {
    Thread thread = new Thread(work, "kafka-proxy");
    thread.setDaemon(true);
    thread.start();
  }
}
