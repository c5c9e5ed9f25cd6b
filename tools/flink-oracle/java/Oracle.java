import java.io.BufferedReader;
import java.io.FileDescriptor;
import java.io.FileOutputStream;
import java.io.InputStreamReader;
import java.io.PrintStream;
import java.nio.charset.StandardCharsets;
import org.apache.flink.shaded.jackson2.com.fasterxml.jackson.core.JsonGenerator;
import org.apache.flink.shaded.jackson2.com.fasterxml.jackson.databind.JsonNode;
import org.apache.flink.shaded.jackson2.com.fasterxml.jackson.databind.ObjectMapper;
import org.apache.flink.shaded.jackson2.com.fasterxml.jackson.databind.node.ObjectNode;

/** Answers each line of JSON on standard input with one on standard output, until the input ends. */
public final class Oracle {
  static final ObjectMapper JSON =
      new ObjectMapper().enable(JsonGenerator.Feature.ESCAPE_NON_ASCII);

  public static void main(String[] args) throws Exception {
    var out = new PrintStream(new FileOutputStream(FileDescriptor.out), true, "UTF-8");
    // Flink prints there the code that it could not compile.
    System.setOut(new java.io.PrintStream(java.io.OutputStream.nullOutputStream()));
    var in = new BufferedReader(new InputStreamReader(System.in, StandardCharsets.UTF_8));
    for (String line; (line = in.readLine()) != null; ) {
      ObjectNode answer = JSON.createObjectNode();
      try {
        answer(JSON.readTree(line), answer);
      } catch (Throwable failure) {
        answer.removeAll().put("error", cause(failure));
      }
      out.println(JSON.writeValueAsString(answer));
    }
    Runtime.getRuntime().halt(0);
  }

  static String cause(Throwable failure) {
    return failure.getCause() == null ? failure.toString() : cause(failure.getCause());
  }

  private static void answer(JsonNode question, ObjectNode answer) throws Exception {
    switch (question.get("ask").asText()) {
      case "decode" -> answer.set("changes", Formats.decode(question));
      case "encode" -> answer.put("message", Formats.encode(question));
      case "time" -> answer.put("perSecond", Formats.time(question));
      case "select" -> answer.set("changes", Sql.select(question));
      case "evaluate" -> answer.set("answers", Expressions.evaluate(question));
      case "plan" -> answer.put("plan", Sql.plan(question));
      default -> throw new IllegalArgumentException("unknown question " + question.get("ask"));
    }
  }
}
