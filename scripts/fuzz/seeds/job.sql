SET 'table.local-time-zone' = 'Europe/Paris';
CREATE TABLE orders (
  id BIGINT NOT NULL COMMENT 'the key',
  total DECIMAL(10, 2),
  items ARRAY<ROW<sku STRING, qty INT>>,
  tags MAP<STRING, STRING>,
  placed TIMESTAMP_LTZ(3) METADATA FROM 'timestamp' VIRTUAL,
  doubled AS total * 2,
  WATERMARK FOR placed AS placed - INTERVAL '5' SECOND
) WITH (
  'connector' = 'kafka', 'topic' = 'orders;returns', 'properties.bootstrap.servers' = 'kafka.invalid:9092',
  'properties.group.id' = 'g', 'key.format' = 'raw', 'key.fields' = 'id', 'value.format' = 'json',
  'value.json.ignore-parse-errors' = 'true', 'scan.startup.mode' = 'specific-offsets',
  'scan.startup.specific-offsets' = 'partition:0,offset:42'
);
CREATE TABLE totals (id BIGINT, label STRING, PRIMARY KEY (id) NOT ENFORCED) WITH (
  'connector' = 'upsert-kafka', 'topic' = 'totals', 'properties.bootstrap.servers' = 'kafka.invalid:9092',
  'key.format' = 'csv', 'key.csv.field-delimiter' = U&'\0001', 'value.format' = 'avro'
);
CREATE TABLE copy WITH ('topic' = 'copy') LIKE totals (OVERWRITING OPTIONS);
ALTER TABLE copy ADD (more INT);
CREATE TEMPORARY VIEW large (id, label) AS
  SELECT id, CASE WHEN total BETWEEN 1 AND 9 THEN items[1].sku ELSE CAST(total AS STRING) END FROM orders WHERE id IN (1, 2);
EXECUTE STATEMENT SET BEGIN
INSERT INTO totals SELECT * FROM (SELECT l.id, UPPER(label) || 'x' AS label FROM large AS l) WHERE label LIKE 'A%';
INSERT INTO totals /*+ OPTIONS('topic' = 'other') */ (id, label) VALUES (1, 'one'), (2, NULL);
END;
