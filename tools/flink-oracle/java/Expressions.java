import java.lang.reflect.Proxy;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.List;
import org.apache.flink.api.common.functions.RuntimeContext;
import org.apache.flink.shaded.jackson2.com.fasterxml.jackson.databind.JsonNode;
import org.apache.flink.shaded.jackson2.com.fasterxml.jackson.databind.node.ArrayNode;
import org.apache.flink.shaded.jackson2.com.fasterxml.jackson.databind.node.ObjectNode;
import org.apache.flink.streaming.api.operators.OneInputStreamOperator;
import org.apache.flink.streaming.api.operators.Output;
import org.apache.flink.streaming.api.transformations.OneInputTransformation;
import org.apache.flink.streaming.runtime.streamrecord.StreamRecord;
import org.apache.flink.table.api.Table;
import org.apache.flink.table.api.TableDescriptor;
import org.apache.flink.table.api.internal.StatementSetImpl;
import org.apache.flink.table.api.internal.TableEnvironmentImpl;

import org.apache.flink.table.data.RowData;

import org.apache.flink.table.runtime.generated.CompileUtils;
import org.apache.flink.table.runtime.operators.CodeGenOperatorFactory;
import org.apache.flink.table.types.logical.LogicalType;

/**
 * Evaluates expressions over a table `t`. Flink plans the query and generates its operator as for a
 * job. The operator is then fed by hand, so that no cluster starts and each row may fail alone.
 */
public final class Expressions {
  private static final ClassLoader LOADER = Expressions.class.getClassLoader();
  /** What the operator gets in place of its task's. */
  public static final RuntimeContext CONTEXT =
      (RuntimeContext) Proxy.newProxyInstance(LOADER, new Class<?>[] {RuntimeContext.class},
          (self, method, args) -> method.getName().equals("getUserCodeClassLoader") ? LOADER : null);

  private static String prepared = "";
  private static TableEnvironmentImpl environment;

  static ArrayNode evaluate(JsonNode question) throws Exception {
    if (!prepared.equals(prepared = question.get("statements").toString())) {
      environment = (TableEnvironmentImpl) Sql.environment(question);
      environment.getConfig().set("table.generated-code.max-length", "10000000");
    }
    List<String> texts = new ArrayList<>();
    question.get("expressions").forEach(text -> texts.add(text.asText()));
    return Oracle.JSON.createArrayNode().addAll(answers(texts, question.get("rows")));
  }

  /** One query for all. If that fails anywhere, each half is asked apart. */
  private static List<ObjectNode> answers(List<String> texts, JsonNode rows) {
    try {
      return run(texts, rows);
    } catch (Throwable failure) {
      if (texts.size() == 1) return List.of(Oracle.JSON.createObjectNode().put("refused", Oracle.cause(failure)));
      var all = new ArrayList<>(answers(texts.subList(0, texts.size() / 2), rows));
      all.addAll(answers(texts.subList(texts.size() / 2, texts.size()), rows));
      return all;
    }
  }

  private static List<ObjectNode> run(List<String> texts, JsonNode rows) throws Exception {
    Table table = environment.sqlQuery("SELECT " + String.join("\n, ", texts) + "\n FROM t");
    LogicalType input = environment.from("t").getResolvedSchema().toSourceRowDataType().getLogicalType();
    LogicalType output = table.getResolvedSchema().toSourceRowDataType().getLogicalType();
    RowData[] result = new RowData[1];
    var operator = operatorOf(table, result);
    List<ObjectNode> answers = new ArrayList<>();
    for (LogicalType type : output.getChildren()) {
      answers.add(Oracle.JSON.createObjectNode().put("type", type.asSummaryString().replace("CHAR(0)", "CHAR(1)")));
      answers.get(answers.size() - 1).putArray("values");
    }
    for (JsonNode row : rows) {
      try {
        operator.processElement(new StreamRecord<>((RowData) Values.read(row, input)));
        // A record is UTF-8, which has no half of a surrogate pair.
        byte[] written = Values.write(result[0], output).toString().getBytes(StandardCharsets.UTF_8);
        JsonNode values = Oracle.JSON.readTree(written);
        for (int i = 0; i < texts.size(); i++) answers.get(i).withArray("values").add(values.get(i));
      } catch (Exception | StackOverflowError | AssertionError failure) {
        if (texts.size() > 1) throw failure;
        answers.get(0).withArray("values").addObject().put("error", Oracle.cause(failure));
      }
    }
    return answers;
  }

  @SuppressWarnings("unchecked")
  private static OneInputStreamOperator<RowData, RowData> operatorOf(Table table, RowData[] result) throws Exception {
    var insert = (StatementSetImpl<?>) environment.createStatementSet()
        .addInsert(TableDescriptor.forConnector("blackhole").build(), table);
    var sink = environment.getPlanner().translate(insert.getOperations()).get(0);
    var calc = (OneInputTransformation<?, ?>) sink.getTransitivePredecessors().stream()
        .filter(step -> step.getName().startsWith("Calc")).findFirst().orElseThrow();
    var generated = ((CodeGenOperatorFactory<?>) calc.getOperatorFactory()).getGeneratedClass();
    String code = generated.getCode()
        .replace("this.setup(task, config, output);", "this.output = output;")
        .replace(".setProcessingTimeService(processingTimeService);", ".hashCode();")
        .replace("super.open();", "")
        .replace("getRuntimeContext()", "Expressions.CONTEXT")
        .replace("getContainingTask().getUserCodeClassLoader()", "Expressions.CONTEXT.getUserCodeClassLoader()");
    Object output = Proxy.newProxyInstance(LOADER, new Class<?>[] {Output.class},
        (self, method, args) -> result[0] = ((StreamRecord<RowData>) args[0]).getValue());
    var operator = (OneInputStreamOperator<RowData, RowData>) CompileUtils.compile(LOADER, generated.getClassName(), code)
        .getConstructors()[0].newInstance(generated.getReferences(), null, null, output, null);
    operator.open();
    return operator;
  }
}
