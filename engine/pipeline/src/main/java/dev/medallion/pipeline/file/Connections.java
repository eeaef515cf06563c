package dev.medallion.pipeline.file;

import dev.medallion.pipeline.Export;
import dev.medallion.pipeline.KafkaSettings;
import dev.medallion.pipeline.StorageSettings;
import dev.medallion.pipeline.TableName;
import dev.medallion.pipeline.Webhook;
import java.net.URI;
import java.net.URISyntaxException;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Reads the sections that say how to reach other systems: kafka, storage, export and notify. */
final class Connections {
  private static final int MAX_PARTITIONS = 10_000;

  /** Room for a producer's batch, and for a block of a table's state. */
  private static final int SMALLEST_MESSAGE = 1_000_000;

  private static final int LARGEST_MESSAGE = 1 << 30;

  private Connections() {}

  static KafkaSettings kafka(Setting setting) {
    Section kafka = setting.section(SectionKeys.KAFKA);
    String auth = kafka.stringIfAny("registry_auth");
    if (auth != null && !auth.contains(":")) {
      throw kafka.required("registry_auth").error("must have the form user:password.");
    }
    return new KafkaSettings(
        bootstrap(kafka),
        httpUrl(kafka, "registry"),
        auth,
        kafka.optional("partitions").map(count -> count.integer(1, MAX_PARTITIONS)).orElse(1),
        kafka
            .optional("retention")
            .filter(retention -> !retention.word().matches("for ?ever|-1"))
            .map(Quantities::positiveDuration)
            .orElse(null),
        Collections.unmodifiableMap(properties(kafka, "properties")),
        Collections.unmodifiableMap(topicProperties(kafka)),
        kafka.optional("partitions").isPresent());
  }

  /**
   * Checks the settings that Medallion itself depends on, and leaves the others for Kafka to check.
   */
  private static Map<String, String> topicProperties(Section kafka) {
    Map<String, String> properties = properties(kafka, "topic_properties");
    for (Setting property : kafka.entries("topic_properties")) {
      String key = property.key();
      if (key.equals("cleanup.policy")) {
        throw property.error("cannot be set: some topics keep every row, and others each key.");
      }
      if (properties.getOrDefault(key, "default").equals("default")) {
        continue;
      }
      if (key.equals("replication.factor")) {
        properties.put(key, Integer.toString(property.integer(1, Short.MAX_VALUE)));
      } else if (key.equals("max.message.bytes")) {
        properties.put(key, Integer.toString(property.integer(SMALLEST_MESSAGE, LARGEST_MESSAGE)));
      }
    }
    return properties;
  }

  private static @Nullable String bootstrap(Section kafka) {
    List<String> servers =
        kafka.items("bootstrap").stream()
            .flatMap(item -> Stream.of(item.exactString().split(",", -1)))
            .map(String::strip)
            .filter(server -> !server.isEmpty())
            .toList();
    for (String server : servers) {
      if (!server.matches("(\\w+://)?[\\w.%:\\[\\]-]+:\\d{1,5}")) {
        throw kafka
            .required("bootstrap")
            .error("must be host:port, as in kafka:9092, not \"%s\".".formatted(server));
      }
    }
    return servers.isEmpty() ? null : String.join(",", servers);
  }

  static StorageSettings storage(Setting setting) {
    Section storage = setting.section(SectionKeys.STORAGE);
    return new StorageSettings(
        storage.optional("s3").map(Connections::s3).orElse(StorageSettings.DEFAULT.s3()),
        storage.optional("azure").map(Connections::azure).orElse(StorageSettings.DEFAULT.azure()));
  }

  private static StorageSettings.S3 s3(Setting setting) {
    Section s3 = setting.section(SectionKeys.S3);
    String accessKey = s3.stringIfAny("access_key");
    String secretKey = s3.stringIfAny("secret_key");
    if ((accessKey == null) != (secretKey == null)) {
      throw setting.error("needs both access_key and secret_key, or neither.");
    }
    return new StorageSettings.S3(
        httpUrl(s3, "endpoint"),
        s3.stringIfAny("region"),
        accessKey,
        secretKey,
        s3.stringIfAny("session_token"));
  }

  private static StorageSettings.Azure azure(Setting setting) {
    Section azure = setting.section(SectionKeys.AZURE);
    StorageSettings.Azure.Identity identity =
        azure.stringIfAny("identity") == null
            ? null
            : azure.required("identity").choice(StorageSettings.Azure.Identity.class);
    for (String credential : List.of("account_key", "sas_token", "connection_string")) {
      if (identity != null && azure.stringIfAny(credential) != null) {
        azure.refuseBoth(credential, "identity", "each is a way to sign in. Leave one out.");
      }
    }
    if (azure.stringIfAny("client_id") != null && !azure.has("identity")) {
      throw azure.required("client_id").error("needs identity: managed or workload beside it.");
    }
    return new StorageSettings.Azure(
        httpUrl(azure, "endpoint"),
        azure.stringIfAny("account_key"),
        azure.stringIfAny("sas_token"),
        azure.stringIfAny("connection_string"),
        identity,
        azure.stringIfAny("client_id"));
  }

  static Export export(Setting setting, DeclaredTables declared, Locations locations) {
    Section export = setting.section(SectionKeys.EXPORT);
    TableName table = declared.resolve(export.required("table"));
    Setting url = export.required("url");
    if (!url.string().startsWith("jdbc:")) {
      throw url.error("must be a JDBC URL, as in jdbc:postgresql://host:5432/database.");
    }
    Map<String, String> properties = properties(export, "properties");
    for (String key : List.of("user", "password")) {
      String value = export.stringIfAny(key);
      if (value != null) {
        properties.put(key, value);
      }
    }
    return new Export(
        Names.label(setting.key(), setting),
        setting.place(),
        table,
        url.string(),
        export.optional("into").map(Setting::string).orElse(table.name()),
        Collections.unmodifiableMap(properties),
        export.read("driver", locations::local),
        export
            .optional("on_error")
            .map(choice -> choice.choice(Export.OnError.class))
            .orElse(Export.OnError.FAIL));
  }

  /** Empty for an empty URL, as <code>${WEBHOOK:-}</code> can make it. No error quotes the URL. */
  static Optional<Webhook> webhook(Setting setting, SecretFinder secrets) {
    Setting url = setting.section(SectionKeys.NOTIFY).required("url");
    String text = url.exactString().strip();
    if (text.isEmpty()) {
      return Optional.empty();
    }
    secrets.add(text);
    return Optional.of(
        new Webhook(
            webAddress(text)
                .orElseThrow(
                    () ->
                        url.error(
                            "must be a URL that starts with http:// or https://, and has a host and no spaces."))));
  }

  static Optional<URI> webAddress(String text) {
    try {
      return Optional.of(new URI(text))
          .filter(
              uri ->
                  text.matches("(?i)https?://.*")
                      && uri.getHost() != null
                      && uri.getPort() <= 0xFFFF);
    } catch (URISyntaxException quotesTheUrl) {
      return Optional.empty();
    }
  }

  private static Map<String, String> properties(Section section, String key) {
    Map<String, String> properties = new LinkedHashMap<>();
    for (Setting property : section.entries(key)) {
      if (property.value().isBlank()) {
        throw section
            .required(key)
            .errorAt(property.place(), "has a key with no value." + SyntaxErrors.QUOTE_IN_FLOW);
      }
      if (!property.value().isNull()) {
        properties.put(property.key(), property.exactString());
      }
    }
    return properties;
  }

  private static @Nullable String httpUrl(Section section, String key) {
    String url = section.stringIfAny(key);
    if (url != null && !url.matches("(?i)https?://[^/\\s]\\S*")) {
      throw section.required(key).error("must be a URL that starts with http:// or https://.");
    }
    return url;
  }
}
