// The library's own messages quote the text, which may hold a password. These name only the line.
import { checkNotRunTogether, optionError } from '@rowtail/core/internal'
import { limits } from '@rowtail/core'
import {
  type Document,
  type ErrorCode,
  isMap,
  isScalar,
  LineCounter,
  type Node,
  parseDocument,
  visit,
} from 'yaml'

const QUOTE_IT =
  'Put a value in single quotes if it starts with a sign, or holds a colon and a space.'

const CAUSES: Partial<Record<ErrorCode, string>> = {
  BAD_DQ_ESCAPE: 'a backslash within double quotes starts no escape',
  BAD_INDENT: 'its indentation is wrong, or a bracket is not closed',
  BAD_SCALAR_START: 'a value starts with a reserved sign',
  BLOCK_AS_IMPLICIT_KEY: 'it holds a second key, or its indentation is wrong',
  DUPLICATE_KEY: 'its key is given twice',
  MISSING_CHAR: 'a quote, a colon or a bracket is missing',
  MULTILINE_IMPLICIT_KEY: 'a key lacks its colon, or the space after that',
  MULTIPLE_DOCS: 'it starts a second document',
  RESOURCE_EXHAUSTION: 'it is nested too deeply',
  TAB_AS_INDENT: 'it is indented with a tab',
  TAG_RESOLVE_FAILED: 'a value starts with !, which marks a tag',
}

/** How often aliases may be followed in all. A few lines of aliases of aliases can stand for gigabytes. */
const MAX_ALIAS_USES = 100

const OPTION_NAME = /^(?:[a-zA-Z][\w.-]*|[$_][\w-]+\.[\w.-]+|<<)$/

type Refuse = (offset: number, cause: string, hint?: string) => Error

/** A pipeline's text as plain objects, lists and texts. */
export function parseYaml(text: string): unknown {
  const lines = new LineCounter()
  const lineAt = (offset: number): number => lines.linePos(offset).line
  const refuse: Refuse = (offset, cause, hint) =>
    optionError('', `line ${lineAt(offset)} is not valid YAML: ${cause}`, hint)
  const document = readDocument(text, lines, refuse)
  // The library only warns of a tag that it does not know, and then takes the value for empty.
  const lostValues = document.warnings.filter(
    ({ code, pos }) => code === 'TAG_RESOLVE_FAILED' && !text.startsWith('!!', pos[0]),
  )
  const [error] = [...document.errors, ...lostValues]
  if (error) throw refuse(error.pos[0], CAUSES[error.code] ?? 'it cannot be read', QUOTE_IT)
  checkNodes(document, refuse)
  checkConnections(document, lineAt)
  try {
    return document.toJS({ maxAliasCount: MAX_ALIAS_USES })
  } catch {
    throw optionError(
      '',
      `the pipeline uses aliases more often than the limit of ${MAX_ALIAS_USES}`,
    )
  }
}

function readDocument(text: string, lineCounter: LineCounter, refuse: Refuse): Document.Parsed {
  try {
    return parseDocument(text, {
      schema: 'failsafe',
      prettyErrors: false,
      lineCounter,
      logLevel: 'error',
    })
  } catch (error) {
    // The library reports every fault but a full stack. Its count of lines has then reached the place.
    if (!(error instanceof RangeError)) throw error
    throw refuse(
      Math.min(text.length - 1, lineCounter.lineStarts.at(-1)!),
      CAUSES.RESOURCE_EXHAUSTION!,
    )
  }
}

const startOf = (node: unknown): number => (node as Node | null)?.range?.[0] ?? 0

function checkNodes(document: Document, refuse: Refuse): void {
  const anchors = new Set<string>()
  visit(document, {
    Alias(_, alias) {
      if (!anchors.has(alias.source))
        throw refuse(startOf(alias), 'a value starts with *, which marks an alias', QUOTE_IT)
    },
    Value(_, node, path) {
      if (path.length > limits.nesting) throw refuse(startOf(node), CAUSES.RESOURCE_EXHAUSTION!)
      if (node.anchor === undefined) return
      if (isScalar(node) && node.source === '' && node.type === 'PLAIN')
        throw refuse(startOf(node), 'a value starts with &, which marks an anchor', QUOTE_IT)
      anchors.add(node.anchor)
    },
    Pair(_, { key, value }) {
      if (!isScalar(key) || !OPTION_NAME.test(String(key.value)))
        throw refuse(startOf(key ?? value), 'its key is not the name of an option', QUOTE_IT)
    },
  })
}

/** Only these two blocks hold secrets. A transform may well name a column `password`. */
function checkConnections(document: Document, lineAt: (offset: number) => number): void {
  for (const name of ['source', 'sink']) {
    const block = isMap(document.contents) ? document.get(name) : undefined
    for (const { key, value } of isMap(block) ? block.items : []) {
      if (isScalar(value))
        checkNotRunTogether(String(key), String(value.value), `line ${lineAt(startOf(key))}: `)
    }
  }
}
