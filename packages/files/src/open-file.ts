import type { IdForm } from '@rowtail/core/internal'
import { CaptureSchemas } from './capture-schemas.js'
import { isContainer, isContainerStump, splitContainer } from '@rowtail/avro/internal'
import { type FormatTraits, limits, RowtailError, type SchemaSource } from '@rowtail/core'
import { tryJson } from '@rowtail/json/internal'
import { likelyFraming } from '@rowtail/registry/internal'
import { captureLayout, isCaptureHeader } from './capture.js'
import type { CsvHints } from './csv-header.js'
import { csvLayout } from './csv-layout.js'
import { cutPieces, lineEnds } from './cut-pieces.js'
import { bareRecord, type FileLayout, type FileRecord, type Tell } from './file-layout.js'
import type { Guess } from './guess.js'
import { jsonLayout } from './json-layout.js'
import { kcatLayout, kcatRecord } from './kcat.js'
import { keyedLinesLayout } from './keyed-lines.js'
import { asUtf8, peek, type Peeked } from './utf8-chunks.js'

export interface FileOptions extends CsvHints {
  /** The topic that bare messages are said to be in. */
  readonly name: string
  /** The format of the messages, where it is known. */
  readonly format?: string | undefined
  /** What that format is like, which decides how its messages are found. With this, `format` is not needed. */
  readonly traits?: FormatTraits | undefined
  /** Whether the file is meant to hold rows, so that lines which are not JSON are CSV, even of one column. With `false` they never are. */
  readonly rows?: boolean | undefined
  readonly encoding?: string | undefined
  /** Whether the text is to be written somewhere, so that a code page in doubt is an error. */
  readonly strictEncoding?: boolean | undefined
  /** Whether each block of an Avro container is a message of its own, so that the file may have any size. Default: false. */
  readonly splitsBlocks?: boolean | undefined
  readonly tell: Tell
}

/** A file whose kind has been recognised. Its records can be read once. */
export interface OpenFile extends AsyncIterable<FileRecord[]> {
  readonly kind: FileLayout['kind']
  readonly guess: Guess | undefined
  readonly names: readonly string[] | undefined
  /** For a capture: the schemas that have been met in it so far. */
  readonly schemas: SchemaSource | undefined
}

const NOT_MESSAGES: readonly (readonly [RegExp, string])[] = [
  [/^504b0304|^d0cf11e0/, 'a spreadsheet or a ZIP archive. Save it as CSV'],
  [/^1f8b/, 'compressed with gzip. Pipe it through zcat into --file -'],
]

/** For a program that gives only a format's name. Rowtail's own callers give its traits. */
function traitsOfName(name: string | undefined): FormatTraits | undefined {
  if (name === undefined) return undefined
  if (/^(?:avro|avro-container|protobuf|msgpack)$/.test(name)) return { syntax: 'binary' }
  return { syntax: name.includes('json') ? 'json' : name === 'csv' ? 'csv' : 'text' }
}

/** Reads a capture, `kcat -J` output, JSON messages, CSV or lines of text, as a stream. */
export async function openFile(
  source: AsyncIterable<Buffer>,
  options: FileOptions,
): Promise<OpenFile> {
  const traits = options.traits ?? traitsOfName(options.format)
  const raw = await peek(source)
  const [, what] = NOT_MESSAGES.find(([magic]) => magic.test(raw.head.toString('hex', 0, 4))) ?? []
  if (what) throw new RowtailError('INVALID_OPTION', `${options.name} is ${what}`)

  const first = firstLines(raw)[0] ?? raw.head
  // A capture is UTF-8, and kcat's strings hold raw bytes. Neither must be taken for a code page.
  const isDump =
    (first[0] === 123 && first[1] !== 0 && isCaptureHeader(tryJson(first))) ||
    kcatRecord(first) !== undefined
  const saysCapture = /^[^{]{0,4}\{"rowtail":"capture"/.test(
    raw.head.toString('latin1', 0, 64).replaceAll('\0', ''),
  )
  if (raw.whole && isContainerStump(raw.head))
    options.tell({ type: 'corrupt', message: 'the Avro container is cut off inside its header' })
  const binary =
    !isDump &&
    !saysCapture &&
    ((raw.head[1] === 0 && likelyFraming(raw.head) !== undefined) ||
      isContainer(raw.head) ||
      traits?.syntax === 'binary')
  const file =
    binary || isDump
      ? raw
      : await asUtf8(raw, options, (message) => options.tell({ type: 'notice', message }))
  const schemas = new CaptureSchemas()
  const layout: FileLayout = binary
    ? { kind: 'message', findEnd: () => -1, read: ({ bytes }) => [bytes] }
    : chooseLayout(file, { ...options, traits }, schemas)

  const isSplit = binary && options.splitsBlocks === true && isContainer(raw.head)
  let offset = 0n
  async function* records(): AsyncGenerator<FileRecord[], void> {
    for await (const pieces of binary
      ? wholeFile(file, options.name)
      : cutPieces(file.chunks, layout.findEnd)) {
      const batch: FileRecord[] = []
      for (const piece of pieces) {
        if (piece.oversize !== undefined) {
          const message = `line ${piece.line} has ${piece.oversize} bytes, over the limit of ${limits.messageBytes / 2 ** 20} MiB, and was skipped`
          options.tell({ type: 'corrupt', message })
          continue
        }
        const found = layout.read(piece)
        if ('topic' in found) batch.push(found)
        else
          for (const value of found)
            batch.push(bareRecord(options.name, offset++, value, piece.line))
      }
      if (batch.length > 0) yield batch
    }
    layout.finish?.()
  }
  return {
    kind: layout.kind,
    guess: layout.guess,
    names: layout.names,
    schemas:
      layout.kind === 'capture'
        ? (id, subject?: string, form?: IdForm) => Promise.resolve(schemas.find(id, subject, form))
        : undefined,
    [Symbol.asyncIterator]: isSplit ? () => blockRecords(file, options.name) : records,
  }
}

async function* wholeFile({ chunks }: Peeked, name: string): ReturnType<typeof cutPieces> {
  const parts: Buffer[] = []
  let size = 0
  for await (const chunk of chunks) {
    size += chunk.length
    if (size > limits.messageBytes) {
      const reason = `${name} is one message, and is over the limit of ${limits.messageBytes / 2 ** 20} MiB`
      throw new RowtailError('LIMIT_EXCEEDED', reason)
    }
    parts.push(chunk)
  }
  yield [{ bytes: Buffer.concat(parts), line: 1, last: true }]
}

/** A small block may hold very many rows, so each is a batch of its own. */
async function* blockRecords({ chunks }: Peeked, name: string): AsyncGenerator<FileRecord[], void> {
  let block = 0
  for await (const container of splitContainer(chunks)) {
    const record = bareRecord(name, BigInt(block), container, 1)
    block++
    yield [{ ...record, block }]
  }
}

/** The first lines that hold anything. The last of a head that is not whole may be cut, and is left out. */
function firstLines({ head, whole }: Peeked): Buffer[] {
  const lines = head.toString('latin1').split(/\r\n?|\n/, 400)
  const complete = whole || lines.length === 1 ? lines : lines.slice(0, -1)
  return complete
    .filter((line) => line.trim() !== '' && !line.startsWith('% '))
    .map((line) => Buffer.from(line, 'latin1'))
}

/** Blanks a comment above JSON, such as a licence, and keeps its line breaks. */
function blankComment({ head }: Peeked, tell: Tell): void {
  const [comment] =
    /^(?:\s*\/\*[^]*?\*\/|(?:\s*(?:\/\/|#).*)+)(?=\s+(?:\{\s*"|\[\s*[{[]))/.exec(
      head.toString('latin1', 0, 16_384),
    ) ?? []
  if (comment === undefined) return
  head.write(comment.replace(/[^\r\n]/g, ' '), 'latin1')
  tell({ type: 'notice', message: 'the comment at the top of the file was skipped' })
}

/** A format that does not say what it is made of reads lines, unless the file is indented JSON or an array of objects. */
function isJsonDocument(head: Buffer): boolean {
  return /^\s*(?:\[\s*\{|\{\s*\n\s*")/.test(head.toString('latin1', 0, 256))
}

function chooseLayout(file: Peeked, options: FileOptions, schemas: CaptureSchemas): FileLayout {
  const { head, whole } = file
  const { traits, tell } = options
  const syntax = traits && (traits.syntax ?? (isJsonDocument(head) ? 'json' : 'text'))
  const mayBeJson = syntax === undefined || syntax === 'json'
  if (mayBeJson) blankComment(file, tell)
  const lines = firstLines(file)
  const first = lines[0] && tryJson(lines[0])
  if (isCaptureHeader(first)) return captureLayout(first, head, schemas, tell)
  if (lines[0] && kcatRecord(lines[0])) return kcatLayout(lineEnds(head), tell)
  const json = mayBeJson
    ? (keyedLinesLayout(head, lines, options.name, tell) ?? jsonLayout(head, lines, tell))
    : undefined
  const table =
    !json && options.rows !== false && (syntax ?? 'csv') === 'csv'
      ? csvLayout(
          head,
          whole,
          options,
          syntax === 'csv' ||
            (options.rows === true && !/^\s*[[{]/.test(head.toString('latin1', 0, 64))),
          tell,
        )
      : undefined
  return json ?? table ?? { kind: 'lines', findEnd: lineEnds(head), read: ({ bytes }) => [bytes] }
}
