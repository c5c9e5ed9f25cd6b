import org.apache.flink.shaded.jackson2.com.fasterxml.jackson.databind.JsonNode;
import org.apache.flink.shaded.jackson2.com.fasterxml.jackson.databind.node.ArrayNode;
import org.apache.flink.table.api.EnvironmentSettings;
import org.apache.flink.table.api.TableEnvironment;
import org.apache.flink.table.data.conversion.DataStructureConverters;

/** Runs Flink SQL on a cluster inside this JVM, which listens on loopback only. */
final class Sql {
  static ArrayNode select(JsonNode question) throws Exception {
    var table = environment(question).sqlQuery(question.get("query").asText());
    var type = table.getResolvedSchema().toSourceRowDataType();
    var converter = DataStructureConverters.getConverter(type);
    converter.open(Sql.class.getClassLoader());
    ArrayNode changes = Oracle.JSON.createArrayNode();
    try (var rows = table.execute().collect()) {
      rows.forEachRemaining(
          row ->
              changes
                  .addObject()
                  .put("kind", row.getKind().shortString())
                  .set("row", Values.write(converter.toInternal(row), type.getLogicalType())));
    }
    return changes;
  }

  /** Flink checks a table's options only when a query uses it. */
  static String plan(JsonNode question) {
    return environment(question).explainSql(question.get("query").asText());
  }

  static TableEnvironment environment(JsonNode question) {
    var environment = TableEnvironment.create(EnvironmentSettings.inStreamingMode());
    var config = environment.getConfig();
    config.set("parallelism.default", "1").set("table.local-time-zone", "UTC");
    for (String part : new String[] {"rest.bind-address", "jobmanager.bind-host", "taskmanager.bind-host", "rest.address", "taskmanager.host"}) {
      config.set(part, "127.0.0.1");
    }
    for (JsonNode node : question.get("statements")) {
      String[] quoted = node.asText().split("'");
      // Only the SQL client knows SET.
      if (node.asText().startsWith("SET ")) config.set(quoted[1], quoted[3]);
      else environment.executeSql(node.asText());
    }
    return environment;
  }
}
