import { choices, list } from '../choices.js'

const FORMATS = list(
  'json ¦ json ¦ json ¦ csv ¦ avro ¦ debezium-json ¦ canal-json ¦ maxwell-json ¦ ogg-json',
)

const COLUMNS = list(`
  x ROW<\`value\` INT> ¦ x ROW<value INT> ¦ x ARRAY<ROW<a INT>> ¦ x MAP<STRING, INT> ¦ x MAP<INT, INT> ¦ x VARIANT ¦ x TIMESTAMP ¦ x TIMESTAMP_LTZ(3) ¦ x TIME(3) ¦ x DECIMAL(38, 39) ¦ x TEXT ¦ id INT
  x BYTES COMMENT 'c' ¦ x INT NOT NULL ¦ x MULTISET<STRING> ¦ x INT ARRAY ¦ x VARCHAR ¦ x DOUBLE PRECISION ¦ x CHARACTER VARYING(3) ¦ name STRING ¦ type STRING ¦ data STRING ¦ source STRING ¦ key STRING
  x TIMESTAMP_LTZ(3) METADATA FROM 'timestamp' ¦ x BIGINT METADATA FROM 'offset' VIRTUAL ¦ x STRING METADATA FROM 'nope' ¦ x MAP<STRING, BYTES> METADATA FROM 'headers' ¦ x STRING METADATA FROM 'value.table' VIRTUAL
  x INT METADATA FROM 'timestamp' ¦ x STRING METADATA FROM 'partition' ¦ topic STRING METADATA
  x AS id + 1 ¦ x AS id || 'a' ¦ x AS id != 1 ¦ x AS note = 1 ¦ x AS note + 1 ¦ x AS UPPER(id) ¦ x AS NVL(id, 0) ¦ x AS nope ¦ x AS mine(id) ¦ x AS PROCTIME() ¦ x AS TO_TIMESTAMP(note) ¦ x AS IF(id > 1, note, NULL)
  x AS COALESCE(id, note) ¦ x AS CAST(ts AS BIGINT) ¦ x AS DATE_FORMAT(ts, 'yyyy') ¦ x AS FROM_UNIXTIME(id / 1000) ¦ x AS FROM_UNIXTIME(id / 1000.0) ¦ x AS YEAR(note) ¦ x AS id + 1, y AS x + 1 ¦ x AS NULL
  x AS ts + INTERVAL '100' DAY ¦ x AS ts + INTERVAL '100' DAY(3) ¦ x AS COUNT(id) ¦ x AS JSON_VALUE(note, '$.a' RETURNING BIGINT) ¦ x AS TYPEOF(id) ¦ x AS ts > DATE '2024-01-01'
  WATERMARK FOR ts AS ts - INTERVAL '5' SECOND ¦ WATERMARK FOR ts AS ts - INTERVAL '5' SECONDS ¦ WATERMARK FOR id AS id ¦ WATERMARK FOR ts AS id ¦ w TIMESTAMP(6), WATERMARK FOR w AS w
  w AS PROCTIME(), WATERMARK FOR w AS w ¦ w AS TO_TIMESTAMP_LTZ(id, 3), WATERMARK FOR w AS w ¦ PRIMARY KEY (id) NOT ENFORCED ¦ PRIMARY KEY (id) ¦ PRIMARY KEY (nope) NOT ENFORCED`)

/** Each sets options. `~` is the value's format, and a key alone is taken out. */
const OPTIONS = list(`
  scan.startup.mode ¦ scan.startup.mode=group-offsets ¦ scan.startup.mode=group-offsets&properties.group.id=g ¦ scan.startup.mode=LATEST-OFFSET ¦ scan.startup.mode=earliest ¦ scan.startup.mode=timestamp
  scan.startup.mode=timestamp&scan.startup.timestamp-millis=1 ¦ scan.startup.mode=specific-offsets&scan.startup.specific-offsets=partition:0,offset:1 ¦ scan.bounded.mode=latest-offset ¦ scan.bounded.mode=group-offsets
  topic ¦ topic=a;b ¦ topic-pattern=a.* ¦ topic&topic-pattern=a.* ¦ topic&topic-pattern=( ¦ properties.bootstrap.servers ¦ bootstrap.servers=a ¦ properties.anything=1 ¦ format ¦ value.format=~ ¦ format&value.format=~
  format=msgpack ¦ format=connect-json ¦ format=JSON ¦ format=raw ¦ ~.ignore-parse-errors=true ¦ value.~.ignore-parse-errors=true ¦ ~.ignore-parse-errors=yes ¦ ~.ignore-parse-errors=TRUE ¦ ~.fail-on-missing-field=true
  ~.accept-missing-before=true ¦ ~.timestamp-format.standard=ISO-8601 ¦ ~.timestamp-format.standard=iso-8601 ¦ ~.field-delimiter=; ¦ ~.field-delimiter=;; ¦ ~.trim-spaces=true ¦ ~.line-delimiter=x ¦ ~.schema-include=true
  ~.timestamp_mapping.legacy=false ¦ ~.encode.ignore-null-fields=true ¦ ~.table.include=a ¦ ~.map-null-key.mode=drop ¦ key.format=json ¦ key.format=json&key.fields=id ¦ key.format=long&key.fields=id ¦ key.fields=id
  key.format=raw&key.fields=note ¦ key.format=json&key.fields=id&value.fields-include=EXCEPT_KEY ¦ key.format=json&key.fields=id&key.fields-prefix=i ¦ connector=upsert-kafka ¦ connector=kafak
  connector=upsert-kafka&format&scan.startup.mode&key.format=json&value.format=~ ¦ scan.topic-partition-discovery.interval=10 s ¦ scan.topic-partition-discovery.interval=often ¦ scan.parallelism=2
  scan.watermark.idle-timeout=1min ¦ sink.partitioner=fixed ¦ sink.semantic=exactly-once ¦ sink.parallelism=2 ¦ dirty.ignore=true ¦ metrics.audit.proxy.hosts=a ¦ sink.buffer-flush.max-rows=1`)

const TAILS = list("COMMENT 'c' ¦ PARTITIONED BY (id) ¦ DISTRIBUTED BY HASH(id) INTO 2 BUCKETS")

/** Sound tables named `t`, each with one or two changes that may break it. `names` are tried as columns too. */
export function mutatedTables(seed: number, count: number, names: readonly string[]): string[] {
  const { below, pick } = choices(seed)
  return Array.from({ length: count }, () => {
    const format = pick(FORMATS)
    const columns = ['id BIGINT', 'note STRING', 'ts TIMESTAMP(3)']
    const options = new Map([
      ['connector', 'kafka'],
      ['topic', 't'],
      ['properties.bootstrap.servers', 'localhost:9092'],
      ['scan.startup.mode', 'earliest-offset'],
      ['format', format],
    ])
    const kind = below(20)
    if (kind < 10) columns.push(pick(COLUMNS))
    if (kind === 10) columns.push(`${pick(names).toLowerCase()} INT`)
    if (kind > 10 || kind < 2)
      for (const [key, value] of pick(OPTIONS)
        .replaceAll('~', format)
        .split('&')
        .map((pair) => pair.split('=')))
        if (value === undefined) options.delete(key!)
        else options.set(key!, value)
    const listed = [...options].map(([key, value]) => `'${key}' = '${value}'`).join(', ')
    return `CREATE TABLE t (${columns.join(', ')}) ${below(15) === 0 ? pick(TAILS) : ''} WITH (${listed}${below(40) === 0 ? ',' : ''})`
  })
}
