import { WORKSPACE_TSCONFIG } from '@rowtail/test-support'
import ts from 'typescript'
import { expect, test } from 'vitest'

const program = `
import { json } from '@rowtail/json'
const codec = json({ columns: {
  id: 'BIGINT NOT NULL',
  total: 'decimal(10,2)',
  at: 'TIMESTAMP(3) WITH LOCAL TIME ZONE NOT NULL',
  tags: 'MAP<STRING NOT NULL, INT ARRAY>',
  items: 'ARRAY<ROW<price DECIMAL(5, 2) NOT NULL, data BYTES> NOT NULL>',
} })
const { row } = codec.decode(null)[0]!
export const typed: {
  id: bigint
  total: string | null
  at: string
  tags: Map<string, (number | null)[] | null> | null
  items: { price: string; data: Uint8Array | null }[] | null
} = row
export const bytes: Buffer = codec.encode({ row: { id: 7, at: new Date() } })
// @ts-expect-error
export const mayBeNull: string = row.total
// @ts-expect-error
codec.encode({ row: { id: 'seven' } })
// @ts-expect-error
json({ ignoreParseErrors: 'yes' })
`

test('TypeScript infers the row type from an object of columns', () => {
  const file = `${import.meta.dirname}/usage.ts`
  const { options } = ts.getParsedCommandLineOfConfigFile(
    WORKSPACE_TSCONFIG,
    { rootDir: '/', declaration: false, isolatedDeclarations: false },
    ts.sys,
  )
  const host = ts.createCompilerHost(options)
  host.jsDocParsingMode = ts.JSDocParsingMode.ParseNone
  const { readFile } = host
  host.readFile = (name) => (name === file ? program : readFile(name))
  const compiled = ts.createProgram([file], options, host)
  const problems = ts.getPreEmitDiagnostics(compiled, compiled.getSourceFile(file))
  expect(
    problems.map(({ messageText }) => ts.flattenDiagnosticMessageText(messageText, '\n')),
  ).toEqual([])
})
