import java.lang.reflect.Proxy;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import org.apache.flink.api.common.serialization.DeserializationSchema;
import org.apache.flink.configuration.Configuration;
import org.apache.flink.metrics.groups.UnregisteredMetricsGroup;
import org.apache.flink.shaded.jackson2.com.fasterxml.jackson.databind.JsonNode;
import org.apache.flink.shaded.jackson2.com.fasterxml.jackson.databind.node.ArrayNode;
import org.apache.flink.table.api.DataTypes;
import org.apache.flink.table.connector.sink.DynamicTableSink;
import org.apache.flink.table.connector.source.DynamicTableSource;
import org.apache.flink.table.data.GenericRowData;
import org.apache.flink.table.data.RowData;
import org.apache.flink.table.factories.DeserializationFormatFactory;
import org.apache.flink.table.factories.FactoryUtil;
import org.apache.flink.table.factories.SerializationFormatFactory;
import org.apache.flink.table.runtime.typeutils.InternalTypeInfo;
import org.apache.flink.table.types.DataType;
import org.apache.flink.table.types.logical.LogicalType;
import org.apache.flink.table.types.logical.utils.LogicalTypeParser;
import org.apache.flink.table.types.utils.DataTypeUtils;
import org.apache.flink.table.types.utils.TypeConversions;
import org.apache.flink.types.RowKind;
import org.apache.flink.util.Collector;

/** Runs Flink's formats, made by their own factories from a table's options. */
final class Formats {
  private static final ClassLoader LOADER = Formats.class.getClassLoader();

  private record Decoder(DeserializationSchema<RowData> schema, DataType produced) {}

  /** Every question gets a new decoder, so that no answer depends on the one before. */
  static ArrayNode decode(JsonNode question) throws Exception {
    Decoder decoder = decoder(question);
    ArrayNode changes = Oracle.JSON.createArrayNode();
    decoder.schema.deserialize(
        question.get("message").binaryValue(),
        collector(
            row ->
                changes
                    .addObject()
                    .put("kind", row.getRowKind().shortString())
                    .set("row", Values.write(row, decoder.produced.getLogicalType()))));
    return changes;
  }

  static byte[] encode(JsonNode question) throws Exception {
    DataType type = rowType(question);
    var schema =
        FactoryUtil.discoverFactory(LOADER, SerializationFormatFactory.class, format(question))
            .createEncodingFormat(null, options(question))
            .createRuntimeEncoder(context(DynamicTableSink.Context.class), type);
    schema.open(null);
    var row = (GenericRowData) Values.read(question.get("row"), type.getLogicalType());
    for (RowKind kind : RowKind.values()) {
      if (kind.shortString().equals(question.get("kind").asText())) row.setRowKind(kind);
    }
    return schema.serialize(row);
  }

  /** The rate of the fastest pass over the messages. The earlier passes are the warm-up. */
  static double time(JsonNode question) throws Exception {
    var schema = decoder(question).schema;
    List<byte[]> messages = new ArrayList<>();
    for (JsonNode message : question.get("messages")) messages.add(message.binaryValue());
    RowData[] kept = new RowData[1];
    // The raw format only wraps the bytes. They become text when something reads the column, as Rowtail's are.
    boolean lazy = format(question).equals("raw");
    Collector<RowData> sink = collector(row -> {
      if (lazy) row.getString(0).toString();
      kept[0] = row;
    });
    long best = Long.MAX_VALUE;
    long deadline = System.nanoTime() + question.get("millis").asLong() * 1_000_000;
    while (System.nanoTime() < deadline) {
      long start = System.nanoTime();
      for (byte[] message : messages) schema.deserialize(message, sink);
      best = Math.min(best, System.nanoTime() - start);
    }
    if (kept[0] == null) throw new IllegalStateException("no message gave a row");
    return messages.size() * 1e9 / best;
  }

  private static Decoder decoder(JsonNode question) throws Exception {
    var format =
        FactoryUtil.discoverFactory(LOADER, DeserializationFormatFactory.class, format(question))
            .createDecodingFormat(null, options(question));
    DataType physical = rowType(question);
    List<String> keys = new ArrayList<>();
    List<DataTypes.Field> fields = new ArrayList<>();
    for (JsonNode key : question.path("metadata")) {
      keys.add(key.asText());
      fields.add(DataTypes.FIELD("$" + key.asText(), format.listReadableMetadata().get(key.asText())));
    }
    if (!keys.isEmpty()) format.applyReadableMetadata(keys);
    var schema = format.createRuntimeDecoder(context(DynamicTableSource.Context.class), physical);
    schema.open(context(DeserializationSchema.InitializationContext.class));
    return new Decoder(schema, DataTypeUtils.appendRowFields(physical, fields));
  }

  private static String format(JsonNode question) {
    return question.get("format").asText();
  }

  private static DataType rowType(JsonNode question) {
    String text = "ROW<" + question.get("columns").asText() + "> NOT NULL";
    return TypeConversions.fromLogicalToDataType(LogicalTypeParser.parse(text, LOADER));
  }

  private static Configuration options(JsonNode question) {
    Map<String, String> options = new HashMap<>();
    question.path("options").fields().forEachRemaining(e -> options.put(e.getKey(), e.getValue().asText()));
    return Configuration.fromMap(options);
  }

  /** The little that formats ask of the planner and the runtime. */
  private static <T> T context(Class<T> type) {
    return type.cast(
        Proxy.newProxyInstance(
            LOADER,
            new Class<?>[] {type},
            (proxy, method, args) ->
                switch (method.getName()) {
                  case "createTypeInformation" ->
                      InternalTypeInfo.of(
                          args[0] instanceof DataType data
                              ? data.getLogicalType()
                              : (LogicalType) args[0]);
                  case "getMetricGroup" -> new UnregisteredMetricsGroup();
                  default -> throw new UnsupportedOperationException(method.getName());
                }));
  }

  private static Collector<RowData> collector(Consumer<RowData> consumer) {
    return new Collector<>() {
      public void collect(RowData row) {
        if (row != null) consumer.accept(row);
      }

      public void close() {}
    };
  }
}
