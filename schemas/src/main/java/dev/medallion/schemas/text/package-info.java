/**
 * How files spell names and values. The watcher uses these rules to learn a file's types, records
 * what it learned as a {@link dev.medallion.schemas.text.RawLayout}, and bronze uses the same rules
 * to convert. The parsers work in place on UTF-8 bytes, and each instance is for one thread.
 */
package dev.medallion.schemas.text;
