import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.google.protobuf.DescriptorProtos.FileDescriptorProto;
import com.google.protobuf.DescriptorProtos.FileDescriptorSet;
import com.google.protobuf.Descriptors.Descriptor;
import com.google.protobuf.Descriptors.FileDescriptor;
import com.google.protobuf.DynamicMessage;
import com.google.protobuf.TextFormat;
import java.io.BufferedReader;
import java.io.InputStreamReader;
import java.io.PrintStream;
import java.nio.charset.StandardCharsets;
import java.util.HashMap;
import java.util.Map;
import java.util.UUID;
import org.apache.avro.Schema;
import org.apache.avro.generic.GenericDatumReader;
import org.apache.avro.io.DecoderFactory;
import org.apache.kafka.common.header.Header;
import org.apache.kafka.common.header.internals.RecordHeaders;
import org.apache.kafka.common.serialization.Serializer;

/**
 * Has a vendor's serializer write one value for each line of JSON on standard input.
 * The vendors' classes are found by name, so that one program serves each of their classpaths.
 */
public class Serializers {
  private static final ObjectMapper JSON = new ObjectMapper();
  private static final String GLUE = "com.amazonaws.services.schemaregistry.serializers.";
  private static final String AWS_CREDENTIALS = "software.amazon.awssdk.auth.credentials.";
  private static final Map<String, String> APICURIO =
      Map.of(
          "AVRO", "io.apicurio.registry.serde.avro.AvroKafkaSerializer",
          "PROTOBUF", "io.apicurio.registry.serde.protobuf.ProtobufKafkaSerializer",
          "JSON", "io.apicurio.registry.serde.jsonschema.JsonSchemaKafkaSerializer");

  public static void main(String[] args) throws Exception {
    boolean isGlue = args[0].equals("glue");
    PrintStream answers = System.out;
    System.setOut(System.err);
    var input = new BufferedReader(new InputStreamReader(System.in, StandardCharsets.UTF_8));
    for (String line = input.readLine(); line != null; line = input.readLine()) {
      ObjectNode answer = JSON.createObjectNode();
      try {
        serialize(JSON.readTree(line), isGlue, answer);
      } catch (Throwable error) {
        answer.put("error", error + (error.getCause() == null ? "" : ": " + error.getCause()));
      }
      answers.println(JSON.writeValueAsString(answer));
    }
    System.exit(0);
  }

  @SuppressWarnings("unchecked")
  private static void serialize(JsonNode request, boolean isGlue, ObjectNode answer) throws Exception {
    String type = request.get("type").asText();
    Map<String, Object> config = JSON.convertValue(request.get("config"), HashMap.class);
    Serializer<Object> serializer;
    if (isGlue) {
      serializer = glueSerializer(type, config);
    } else {
      serializer = (Serializer<Object>) Class.forName(APICURIO.get(type)).getConstructor().newInstance();
      serializer.configure(config, false);
    }
    var headers = new RecordHeaders();
    answer.put("value", serializer.serialize(request.get("topic").asText(), headers, valueOf(request, isGlue)));
    ArrayNode list = answer.putArray("headers");
    for (Header header : headers) list.addObject().put("key", header.key()).put("value", header.value());
  }

  /** Given a schema's id, Glue's serializer asks no service. Its endpoint is on loopback all the same. */
  @SuppressWarnings("unchecked")
  private static Serializer<Object> glueSerializer(String type, Map<String, Object> config) throws Exception {
    config.putAll(Map.of("dataFormat", type, "region", "us-east-1", "endpoint", "http://127.0.0.1:1"));
    Object anonymous = Class.forName(AWS_CREDENTIALS + "AnonymousCredentialsProvider").getMethod("create").invoke(null);
    return (Serializer<Object>)
        Class.forName(GLUE + "GlueSchemaRegistryKafkaSerializer")
            .getConstructor(Class.forName(AWS_CREDENTIALS + "AwsCredentialsProvider"), UUID.class, Map.class)
            .newInstance(anonymous, new UUID(1, 2), config);
  }

  private static Object valueOf(JsonNode request, boolean isGlue) throws Exception {
    String value = request.get("value").asText();
    switch (request.get("type").asText()) {
      case "AVRO":
        Schema schema = new Schema.Parser().parse(request.get("schema").asText());
        return new GenericDatumReader<>(schema).read(null, DecoderFactory.get().jsonDecoder(schema, value));
      case "PROTOBUF":
        var builder = DynamicMessage.newBuilder(messageOf(request));
        TextFormat.merge(value, builder);
        return builder.build();
      default:
        if (!isGlue) return JSON.readTree(value);
        Object withSchema =
            Class.forName(GLUE + "json.JsonDataWithSchema")
                .getMethod("builder", String.class, String.class)
                .invoke(null, request.get("schema").asText(), value);
        return withSchema.getClass().getMethod("build").invoke(withSchema);
    }
  }

  /** The message is in the last file of a descriptor set, and is named without its package. */
  private static Descriptor messageOf(JsonNode request) throws Exception {
    Map<String, FileDescriptor> files = new HashMap<>();
    FileDescriptor last = null;
    for (FileDescriptorProto file : FileDescriptorSet.parseFrom(request.get("schema").binaryValue()).getFileList()) {
      last = FileDescriptor.buildFrom(file, file.getDependencyList().stream().map(files::get).toArray(FileDescriptor[]::new));
      files.put(file.getName(), last);
    }
    Descriptor message = null;
    for (String name : request.get("message").asText().split("\\."))
      message = message == null ? last.findMessageTypeByName(name) : message.findNestedTypeByName(name);
    return message;
  }
}
