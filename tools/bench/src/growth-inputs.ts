// The inputs of the growth suite. Each grows in one dimension, and keeps its size in the others.
import { createWriteStream, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { Readable } from 'node:stream'
import { pipeline } from 'node:stream/promises'
import avsc from 'avsc'

export interface Dimension {
  readonly name: string
  readonly usual: number
  readonly unit: string
  write(this: void, folder: string, size: number): Promise<void> | void
  /** The arguments of each command, which runs in that folder. */
  readonly commands: Readonly<Record<string, string>>
}

function times<T>(count: number, make: (index: number) => T): T[] {
  return Array.from({ length: count }, (_, index) => make(index))
}

function writeLines(folder: string, name: string, lines: readonly string[]): void {
  writeFileSync(join(folder, name), `${lines.join('\n')}\n`)
}

const CAPTURE_HEADER = '{"rowtail":"capture","version":1}'

function captureLine(offset: number, value: Uint8Array): string {
  const valueBase64 = Buffer.from(value).toString('base64')
  return JSON.stringify({ topic: 't', partition: 0, offset, timestamp: 0, key: null, valueBase64 })
}

function avroSchema(names: readonly string[]): avsc.schema.RecordType {
  return { type: 'record', name: 'R', fields: names.map((name) => ({ name, type: 'int' })) }
}

/** A schema's line in a capture, and then `count` records of it in Confluent's framing. */
function avroLines(id: number, names: readonly string[], count: number): string[] {
  const schema = avroSchema(names)
  const frame = Buffer.alloc(5)
  frame.writeInt32BE(id, 1)
  const datum = avsc.Type.forSchema(schema).toBuffer(
    Object.fromEntries(names.map((name) => [name, 1])),
  )
  return [
    JSON.stringify({
      rowtail: 'schema',
      id,
      type: 'AVRO',
      schema: JSON.stringify(schema),
      references: [],
    }),
    ...times(count, (at) => captureLine(id * count + at, Buffer.concat([frame, datum]))),
  ]
}

/** Field 1 with the value 5. */
const PROTO_CAPTURE = [CAPTURE_HEADER, ...times(100, (at) => captureLine(at, Uint8Array.of(8, 5)))]

function viewScript(count: number): string[] {
  const options =
    "WITH ('connector' = 'kafka', 'topic' = 't', 'properties.bootstrap.servers' = 'kafka.invalid:9092', 'format' = 'json');"
  return [
    `CREATE TABLE v0 (a INT) ${options}`,
    `CREATE TABLE sink (a INT) ${options}`,
    ...times(
      count,
      (at) => `CREATE VIEW v${at + 1} AS SELECT GREATEST(a, a, ${at}) AS a FROM v${at};`,
    ),
    `INSERT INTO sink SELECT a FROM v${count};`,
  ]
}

function* containerRows(mebibytes: number): Generator<object, void> {
  for (let id = 0; id < mebibytes * 4096; id++) yield { id, note: `${id}`.padEnd(250, '.') }
}

const ofFile = (file: string, ...commands: string[]): Record<string, string> =>
  Object.fromEntries(
    commands.map((command) => [
      command,
      `${command.startsWith('--') ? 'tail ' : ''}${command} --file ${file}`,
    ]),
  )

export const DIMENSIONS: readonly Dimension[] = [
  {
    name: 'records',
    usual: 50_000,
    unit: 'records',
    write(folder: string, size: number): void {
      const change = (id: number): string =>
        JSON.stringify({
          before: null,
          after: { id, note: `n${id}` },
          op: 'c',
          source: { table: 't' },
        })
      writeLines(folder, 'in', times(size, change))
    },
    commands: ofFile('in', 'tail', 'check', '--state', '--count-by note'),
  },
  {
    name: 'fields',
    usual: 500,
    unit: 'fields',
    write(folder: string, size: number): void {
      const names = times(size, (at) => `f${at + 1}`)
      const row = JSON.stringify(Object.fromEntries(names.map((name) => [name, 1])))
      writeLines(
        folder,
        'json',
        times(100, () => row),
      )
      writeLines(folder, 'csv', [names.join(), ...times(100, () => names.map(() => 1).join())])
      writeLines(folder, 'avro', [CAPTURE_HEADER, ...avroLines(1, names, 100)])
      writeLines(folder, 'protobuf', PROTO_CAPTURE)
      const fields = names.map((name, at) => `int32 ${name} = ${at + 1};`)
      writeLines(folder, 'wide.proto', ['syntax = "proto3"; message Wide {', ...fields, '}'])
    },
    commands: {
      'infer, JSON': 'infer --file json',
      'check, JSON': 'check --file json',
      'tail, CSV': 'tail --file csv',
      'infer, Avro': 'infer --file avro',
      'tail, Protobuf': 'tail --file protobuf --proto wide.proto',
    },
  },
  {
    name: 'distinct names',
    usual: 2000,
    unit: 'names',
    write: (folder, size) =>
      writeLines(
        folder,
        'in',
        times(size, (id) => `{"id":${id},"user_${id}":1}`),
      ),
    commands: ofFile('in', 'tail', 'check', 'infer'),
  },
  {
    name: 'depth',
    usual: 40,
    unit: 'levels',
    write(folder: string, size: number): void {
      const nested = `{"a":3,"o":${'{"o":'.repeat(size)}1${'}'.repeat(size)}}`
      writeLines(
        folder,
        'nested',
        times(1000, () => nested),
      )
      writeLines(
        folder,
        'flat',
        times(1000, () => '{"a":3}'),
      )
      writeLines(folder, 'expression', [`${'COALESCE('.repeat(size)}a${', 0)'.repeat(size)} AS x`])
      const types = times(
        size,
        (at) => `message M${at} { int32 v = 1; M${at + 1} a = 2; M${at + 1} b = 3; }`,
      )
      writeLines(folder, 'shared.proto', [
        'syntax = "proto3";',
        ...types,
        `message M${size} { int32 v = 1; }`,
      ])
      writeLines(folder, 'protobuf', PROTO_CAPTURE)
    },
    commands: {
      'infer, JSON': 'infer --file nested',
      'an expression': 'tail --file flat --select "$(cat expression)"',
      'infer, types used twice': 'infer --file protobuf --proto shared.proto',
    },
  },
  {
    name: 'schemas',
    usual: 200,
    unit: 'schemas',
    write(folder: string, size: number): void {
      const lines = times(size, (at) => avroLines(at + 1, ['id', `added_${at}`], 10))
      writeLines(folder, 'in', [CAPTURE_HEADER, ...lines.flat()])
    },
    commands: ofFile('in', 'tail', 'check'),
  },
  {
    name: 'views',
    usual: 50,
    unit: 'views',
    write: (folder, size) => writeLines(folder, 'job.sql', viewScript(size)),
    commands: { explain: 'explain job.sql' },
  },
  {
    name: 'file size',
    usual: 20,
    unit: 'MiB',
    write(folder: string, size: number): Promise<void> {
      const fields = [
        { name: 'id', type: 'int' },
        { name: 'note', type: 'string' },
      ]
      const encoder = new avsc.streams.BlockEncoder({ type: 'record', name: 'R', fields })
      return pipeline(
        Readable.from(containerRows(size)),
        encoder,
        createWriteStream(join(folder, 'in')),
      )
    },
    commands: { 'tail, an Avro container': 'tail --file in' },
  },
]
