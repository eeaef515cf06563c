package dev.medallion.pipeline.expression;

import static dev.medallion.pipeline.expression.SqlType.BINARY;
import static dev.medallion.pipeline.expression.SqlType.INT;
import static dev.medallion.pipeline.expression.SqlType.STRING;
import static java.nio.charset.StandardCharsets.UTF_8;

import dev.medallion.pipeline.expression.SqlType.Kind;
import java.net.URLDecoder;
import java.net.URLEncoder;
import java.util.Base64;
import java.util.HexFormat;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/** Functions between text, bytes and character codes. */
final class EncodingFunctions {
  private static final HexFormat HEX = HexFormat.of().withUpperCase();

  private EncodingFunctions() {}

  static void define(FunctionTable.Family table) {
    table.add(
        "ascii(text)",
        "The code of the first character; 0 if there is none.",
        call -> call.text(0).map(INT, text -> text.isEmpty() ? 0 : text.codePointAt(0)));
    table.add(
        "chr char(code)",
        "The character with that code, modulo 256.",
        call ->
            call.whole(0)
                .map(STRING, code -> code < 0 ? "" : Character.toString((int) (code & 0xff))));
    table.add("hex(value)", "A number, text or binary in hexadecimal.", EncodingFunctions::hex);
    table.add(
        "unhex(text)",
        "The bytes that hexadecimal stands for; else null.",
        call -> call.text(0).map(BINARY, EncodingFunctions::unhex));
    table.add(
        "bin(number)",
        "A long in base 2.",
        call -> call.whole(0).map(STRING, Long::toBinaryString));
    table.add(
        "base64(binary)",
        "In Base64, in lines of 76 characters.",
        call -> call.bytes(0).map(STRING, Base64.getMimeEncoder()::encodeToString));
    table.add(
        "unbase64(text)",
        "The bytes that Base64 stands for.",
        call -> call.text(0).map(BINARY, text -> Base64.getMimeDecoder().decode(text)));
    table.add(
        "url_encode(text)",
        "Encoded as in a web form.",
        call -> call.text(0).map(STRING, text -> URLEncoder.encode(text, UTF_8)));
    table.add(
        "url_decode(text)",
        "The reverse of `url_encode`.",
        call -> call.text(0).map(STRING, text -> URLDecoder.decode(text, UTF_8)));
  }

  private static Term hex(Call call) {
    if (call.type(0).isNumeric()) {
      return call.whole(0).map(STRING, number -> Long.toHexString(number).toUpperCase(Locale.ROOT));
    }
    Term bytes = call.is(0, Kind.BINARY) ? call.term(0) : call.cast(call.text(0).term(), BINARY);
    return bytes.<byte[]>arg().map(STRING, all -> HEX.formatHex(all));
  }

  static byte @Nullable [] unhex(String text) {
    return text.chars().allMatch(HexFormat::isHexDigit)
        ? HEX.parseHex(text.length() % 2 == 0 ? text : "0" + text)
        : null;
  }
}
