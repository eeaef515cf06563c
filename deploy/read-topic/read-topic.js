// node read-topic.js BOOTSTRAP REGISTRY_URL TOPIC...
// Prints each committed record as a line of JSON, from the start and until stopped.
const { randomUUID } = require("node:crypto");
const { Kafka, CompressionCodecs, CompressionTypes, logLevel } = require("kafkajs");
const { SchemaRegistry, SchemaType } = require("@kafkajs/confluent-schema-registry");
const { types } = require("avsc");
const zstd = require("fzstd");
const lz4 = require("lz4js");

// Medallion compresses with Zstandard, and on its embedded broker with LZ4. KafkaJS leaves both to plug-ins.
CompressionCodecs[CompressionTypes.ZSTD] = () => ({
  decompress: async (batch) => Buffer.from(zstd.decompress(batch)),
});
CompressionCodecs[CompressionTypes.LZ4] = () => ({
  decompress: async (batch) => Buffer.from(lz4.decompress(batch)),
});

// Left alone, a decimal comes out as its bytes.
class Decimal extends types.LogicalType {
  constructor(schema, options) {
    super(schema, options);
    this.scale = schema.scale;
  }

  _fromValue(bytes) {
    const unscaled = BigInt.asIntN(bytes.length * 8, BigInt(`0x${bytes.toString("hex")}`));
    const digits = (unscaled < 0n ? -unscaled : unscaled).toString().padStart(this.scale + 1, "0");
    const point = digits.length - this.scale;
    return (unscaled < 0n ? "-" : "") + digits.slice(0, point) + (this.scale ? "." : "") + digits.slice(point);
  }
}

async function main(bootstrap, host, ...topics) {
  if (topics.length === 0) {
    throw new Error("Usage: node read-topic.js BOOTSTRAP REGISTRY_URL TOPIC...");
  }
  const registry = new SchemaRegistry({ host }, { [SchemaType.AVRO]: { logicalTypes: { decimal: Decimal } } });
  const kafka = new Kafka({ brokers: bootstrap.split(","), logLevel: logLevel.NOTHING });
  const consumer = kafka.consumer({ groupId: `read-topic-${randomUUID()}`, readUncommitted: false });
  consumer.on(consumer.events.CRASH, ({ payload }) => fail(payload.error));
  await consumer.connect();
  await consumer.subscribe({ topics, fromBeginning: true });
  await consumer.run({
    autoCommit: false,
    eachMessage: async ({ topic, message }) => {
      console.log(JSON.stringify({ topic, row: await registry.decode(message.value) }));
    },
  });
}

function fail(error) {
  console.error(error.message);
  process.exit(1);
}

main(...process.argv.slice(2)).catch(fail);
