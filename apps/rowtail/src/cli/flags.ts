import { type Command, InvalidArgumentError, Option } from 'commander'

type Pairs = Readonly<Record<string, string>>

export function addFileFlags(command: Command, meaning: string): void {
  command
    .optionsGroup('File:')
    .option('--file <path>', `${meaning}; - is standard input`)
    .option('--header', 'the CSV file has a header row (default: told from its rows)')
    .option('--no-header', 'the CSV file has none')
}

export function addClusterFlags(command: Command): void {
  command
    .optionsGroup('Cluster:')
    .option('-c, --cluster <name>', 'a named cluster (default: $ROWTAIL_CLUSTER)')
    .option('-b, --brokers <host:port,...>', 'the brokers to ask first')
    .option('-F, --config <file>', 'a Java client properties file')
    .option('-X, --property <key=value>', 'a Java client property; repeatable', pairs(command))
}

export function addTableFlags(command: Command): void {
  command
    .optionsGroup('Table:')
    .option('--table <file>', 'take everything from a CREATE TABLE; other flags override it')
    .option('--name <table>', "which of the script's tables")
    .option('--encoding <name>', "of the files and the records' text, where it is not UTF-8")
    .option(
      '--format <name>',
      "the value's format, such as json, csv or raw (default: detected; for writing, that of the registry's schema, or json)",
    )
    .option(
      '--key-format <name>',
      "the key's format, or long, int, short, double, float, uuid or string",
    )
    .addOption(
      new Option('--key-window <kind>', "Kafka Streams' window after each key").choices([
        'time',
        'session',
      ]),
    )
    .option('--proto <file>', 'read Protobuf by a .proto file or a descriptor set')
    .option('--message <name>', 'which of its messages')
    .option('--key-proto <file>', 'the same for the key (default: the file of --proto)')
    .option('--key-message <name>', "the key's message")
    .option('--avsc <file>', 'read Avro by the schema in an .avsc file')
    .option('--columns <ddl>', "columns and types: 'id BIGINT, total DECIMAL(10,2)'")
    .option('--registry <url>', 'the schema registry, for the Confluent formats')
    .option('-O, --option <key=value>', 'a WITH option; repeatable', pairs(command))
  addPluginFlag(command)
}

export function addPluginFlag(command: Command): void {
  command.option(
    '--plugin <file>',
    'a JavaScript module that exports a format; repeatable',
    (path, earlier: string[] = []) => [...earlier, path],
  )
}

export function addRangeFlags(command: Command): void {
  const last = new Option('--last <n>', "start at the topic's n newest records")
  command
    .optionsGroup('Range:')
    .option(
      '--from <start>',
      'earliest, latest, group, a time, an age (15m) or offsets (0:42,1:300)',
    )
    .addOption(last.argParser(parseCount).conflicts('from'))
    .option('--until <stop>', 'stop before: end, a time or offsets (0:99)')
    .option('--where <condition>', 'a SQL condition over columns and metadata')
    .option('--grep <text>', 'only records that hold this text, in any letter case')
    .option('--limit <n>', 'stop after n rows', parseCount)
    .option('-p, --partition <n,...>', 'only these partitions', (text, earlier: number[] = []) => [
      ...earlier,
      ...text.split(',').map(parseCount),
    ])
}

export function addRecordFlags(command: Command): void {
  command
    .optionsGroup('Each record:')
    .option('-k, --key <text>', 'its key')
    .option('-H <name=value>', 'a header; repeatable', (text, earlier: string[] = []) => [
      ...earlier,
      text,
    ])
    .option('-p, --partition <n>', 'its partition (default: by its key)', parseCount)
    .addOption(
      new Option('--tombstone', 'write one record with --key and no value').conflicts('file'),
    )
}

export function addSchemaFlags(command: Command): void {
  command
    .optionsGroup("The value's schema:")
    .option('--subject <name>', 'its subject in the registry (default: TOPIC-value)')
    .option('--schema-version <n>', 'write with this version of the subject', parseCount)
    .addOption(
      new Option('--schema-id <n>', 'write with the schema that has this id')
        .argParser(parseCount)
        .conflicts('schemaVersion'),
    )
    .option('--avro-json', "the rows are in Avro's own JSON (default: told from their unions)")
}

function parseCount(text: string): number {
  if (/^\d{1,15}$/.test(text.trim())) return Number(text)
  throw new InvalidArgumentError('Give a whole number.')
}

function pairs(command: Command): (text: string, earlier?: Pairs) => Pairs {
  return (text, earlier) => {
    const split = text.indexOf('=')
    // Commander's own message would repeat the text, which may be a password.
    if (split < 1) command.error('error: -X and -O take key=value')
    return { ...earlier, [text.slice(0, split).trim()]: text.slice(split + 1) }
  }
}
