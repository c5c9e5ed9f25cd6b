import { createReadStream, statSync } from 'node:fs'
import { basename } from 'node:path'
import type { Column } from '@rowtail/core'
import { isText, type SchemaLookup } from '@rowtail/core/internal'
import { type FileOptions, type OpenFile, openFile, type SourceEvent } from '@rowtail/files'
import { selectRange, unreadable } from '@rowtail/files/internal'
import { inflateFile } from './inflate-file.js'
import type { Source } from './source.js'

/** A file as a source, with what its first bytes say of it. */
export interface FileSource extends Source, Pick<OpenFile, 'kind' | 'guess' | 'names'> {
  /** Whether it is a pipe, which can be read only once. */
  readonly once: boolean
  close(): void
}

interface Opening {
  readonly file: OpenFile
  readonly share: () => number
  readonly close: () => void
  /** Passes on what the file has said so far, and all that it says from now on. */
  readonly listen: (hear: (event: SourceEvent) => void) => void
}

async function open(path: string, options: Omit<FileOptions, 'tell'>): Promise<Opening> {
  const said: SourceEvent[] = []
  let tell = (event: SourceEvent): void => void said.push(event)
  try {
    const size = path === '-' ? 0 : statSync(path).size
    const stream = path === '-' ? undefined : createReadStream(path, { highWaterMark: 1 << 18 })
    const file = await openFile(inflateFile(stream ?? process.stdin), {
      ...options,
      tell: (event) => tell(event),
    })
    return {
      file,
      share: () => (stream && size > 0 ? stream.bytesRead / size : 0),
      close: () => void (stream ?? process.stdin).destroy(),
      listen: (hear) => said.forEach((tell = hear)),
    }
  } catch (error) {
    throw unreadable(path, error)
  }
}

/** What a CSV file's header row is matched with. */
export function columnHints(
  columns: readonly Column[] | undefined,
): Pick<FileOptions, 'columns' | 'textColumns'> {
  return {
    columns: columns?.map(({ name }) => name),
    textColumns: columns?.flatMap(({ name, type }) => (isText(type) ? name : [])),
  }
}

/** Opens a file, or standard input for `-`. */
export async function fileSource(
  path: string,
  hints: Omit<FileOptions, 'name' | 'tell'>,
): Promise<FileSource> {
  const options = { ...hints, name: path === '-' ? 'stdin' : basename(path) }
  const first = await open(path, options)
  const { kind, guess, names } = first.file
  let latest = first
  let reads = 0
  return {
    title: options.name,
    origin: kind === 'capture' ? 'a capture' : 'a file',
    kind,
    guess,
    names,
    once: path === '-' || !statSync(path).isFile(),
    close: () => latest.close(),
    schemas:
      first.file.schemas &&
      ((...args: Parameters<SchemaLookup>) => (latest.file.schemas as SchemaLookup)(...args)),
    read({ from, until, partitions }, { signal, onEvent }) {
      let opening: Opening | undefined
      return {
        positions: () => [],
        share: () => opening?.share() ?? 0,
        async *[Symbol.asyncIterator]() {
          latest = opening = reads++ === 0 ? first : await open(path, options)
          onEvent({ type: 'started', message: '' })
          opening.listen(onEvent)
          // A quiet pipe would keep the read waiting.
          signal?.addEventListener('abort', opening.close)
          try {
            for await (const batch of selectRange(
              opening.file,
              from,
              until,
              partitions && (({ partition }) => partitions.includes(partition)),
            )) {
              if (signal?.aborted) return
              yield batch
            }
          } catch (error) {
            if (!signal?.aborted) throw error
          } finally {
            signal?.removeEventListener('abort', opening.close)
            opening.close()
          }
        },
      }
    },
  }
}
