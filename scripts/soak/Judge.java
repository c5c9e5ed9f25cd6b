import java.time.Duration;
import java.util.*;
import java.util.concurrent.TimeUnit;
import org.apache.kafka.clients.admin.*;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.common.ElectionType;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.serialization.StringDeserializer;

/**
 * The Java client, for one command a line: "read TOPIC" prints the committed values, and
 * "lead NODE TOPIC..." moves those topics' leaders. Each answer ends in a line with a full stop.
 */
public class Judge {
  public static void main(String[] args) {
    try (Admin admin = Admin.create(Map.of("bootstrap.servers", args[0])); Scanner lines = new Scanner(System.in)) {
      while (lines.hasNextLine()) {
        List<String> words = List.of(lines.nextLine().split(" "));
        try {
          if (words.get(0).equals("read")) read(args[0], words.get(1));
          else lead(admin, Integer.parseInt(words.get(1)), words.subList(2, words.size()));
          System.out.println(".");
        } catch (Exception error) {
          System.out.println(". " + error.toString().replace('\n', ' '));
        }
      }
    }
  }

  static void read(String brokers, String topic) {
    Map<String, Object> settings = Map.of("bootstrap.servers", brokers, "isolation.level", "read_committed", "fetch.max.wait.ms", "50");
    try (var consumer = new KafkaConsumer<>(settings, new StringDeserializer(), new StringDeserializer())) {
      var partitions = consumer.partitionsFor(topic).stream().map(one -> new TopicPartition(topic, one.partition())).toList();
      consumer.assign(partitions);
      consumer.seekToBeginning(partitions);
      var ends = consumer.endOffsets(partitions);
      StringBuilder values = new StringBuilder();
      while (partitions.stream().anyMatch(one -> consumer.position(one) < ends.get(one)))
        for (var record : consumer.poll(Duration.ofMillis(100))) values.append(record.value()).append('\n');
      System.out.print(values);
    }
  }

  static void lead(Admin admin, int node, List<String> topics) throws Exception {
    var replicas = Optional.of(new NewPartitionReassignment(List.of(node, node % 3 + 1, (node + 1) % 3 + 1)));
    Map<TopicPartition, Optional<NewPartitionReassignment>> moves = new HashMap<>();
    for (var topic : admin.describeTopics(topics).allTopicNames().get(30, TimeUnit.SECONDS).values())
      for (var one : topic.partitions()) moves.put(new TopicPartition(topic.name(), one.partition()), replicas);
    admin.alterPartitionReassignments(moves).all().get(30, TimeUnit.SECONDS);
    var results = admin.electLeaders(ElectionType.PREFERRED, moves.keySet()).partitions().get(30, TimeUnit.SECONDS);
    if (results.values().stream().allMatch(Optional::isPresent)) throw new IllegalStateException("no leader moved");
  }
}
