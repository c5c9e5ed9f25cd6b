import io.debezium.engine.ChangeEvent;
import io.debezium.engine.DebeziumEngine;
import io.debezium.engine.format.JsonByteArray;
import java.util.Map;
import java.util.Properties;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.serialization.ByteArraySerializer;

/** Embedded Debezium, writing JSON to one topic. Arguments: the broker, the topic, and then settings as key=value. */
public class Embedded {
  public static void main(String[] args) throws Exception {
    Properties settings = new Properties();
    for (int at = 2; at < args.length; at++) settings.setProperty(args[at].split("=", 2)[0], args[at].split("=", 2)[1]);
    Map<String, Object> tuned = Map.of("bootstrap.servers", args[0], "batch.size", 512 * 1024, "linger.ms", 20);
    var producer = new KafkaProducer<>(tuned, new ByteArraySerializer(), new ByteArraySerializer());
    DebeziumEngine<ChangeEvent<byte[], byte[]>> engine = DebeziumEngine.create(JsonByteArray.class)
        .using(settings)
        .using((success, message, error) -> System.err.println(success ? "" : "failed: " + message))
        .notifying((events, committer) -> {
          for (var event : events) {
            if (event.destination().contains(".shop.")) producer.send(new ProducerRecord<>(args[1], event.key(), event.value()));
            else if (event.destination().contains("heartbeat")) System.err.println("following");
          }
          producer.flush();
          if (!events.isEmpty()) committer.markProcessed(events.get(events.size() - 1));
          committer.markBatchFinished();
        })
        .build();
    engine.run();
    System.exit(1);
  }
}
