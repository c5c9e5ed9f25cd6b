import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { ROOT } from '../workspaces.js'

export const seedFile = (name) => readFileSync(join(import.meta.dirname, 'seeds', name))
export const seedText = (name) => seedFile(name).toString()
export const fixture = (name) => readFileSync(join(ROOT, 'apps/rowtail/test/fixtures', name))

function jsonLinesOf(bytes) {
  return bytes
    .toString()
    .split('\n')
    .filter(Boolean)
    .map((line) => JSON.parse(line))
}

/** The files of the command's scenarios whose names match. */
export function scenarioFiles(pattern) {
  return ['scenarios.jsonl', 'one-path-scenarios.jsonl', 'limits-scenarios.jsonl']
    .flatMap((name) => jsonLinesOf(fixture(name)))
    .flatMap(({ files }) => Object.entries(files ?? {}))
    .filter(([name]) => pattern.test(name))
    .map(([, file]) => (file.base64 ? Buffer.from(file.base64, 'base64') : Buffer.from(file)))
    .filter((bytes) => bytes.length < 20_000)
}

/** What other projects' serializers wrote. */
export function vendorBytes() {
  const lines = fixture('vendor-bytes.txt').toString().trim().split('\n')
  return lines.map((line) => Buffer.from(line.split(' ')[1], 'base64'))
}

/** The values in a capture. */
export function valuesIn(capture) {
  return capture
    .toString()
    .split('\n')
    .flatMap((line) => {
      const [, name, text] =
        /"(value|valueBase64)":("(?:[^"\\]|\\.)*")\}?(?:,"key.*)?\s*$/.exec(line) ?? []
      return name ? Buffer.from(JSON.parse(text), name === 'value' ? 'utf8' : 'base64') : []
    })
}
