source:
  type: mysql
  hostname: mysql.invalid
  port: 3306
  username: &user cdc
  password: ${env:PASSWORD}
  tables: shop.\.*, crm.people_[0-9]+
  tables.exclude: shop.tmp
  server-id: 5401-5404
  server-time-zone: UTC
  scan.startup.mode: initial
sink:
  type: kafka
  name: *user
  properties.bootstrap.servers: kafka.invalid:9092
  value.format: canal-json
  partition.strategy: hash-by-key
  sink.custom-header: 'a:b;c:d'
  sink.tableId-to-topic.mapping: shop.orders:orders
route:
  - source-table: crm.people_\.*
    sink-table: all.<>
    replace-symbol: <>
transform:
  - source-table: shop.orders
    projection: >-
      \*, UPPER(note) AS loud, CAST(total AS DOUBLE) AS rough
    filter: id > 10 AND note LIKE 'a.*'
    primary-keys: id
pipeline:
  { name: copy, parallelism: 2, schema.change.behavior: lenient, local-time-zone: Asia/Tokyo }
