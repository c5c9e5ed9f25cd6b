import type { Row } from '@rowtail/core'
import { isAddedField } from '@rowtail/debezium-json/internal'
import { rowIdentity } from '@rowtail/reader/internal'
import type { DecodedRecord } from '@rowtail/table'
import type { RowVersion } from './row-version.js'

type Columns = DecodedRecord['columns']

interface Index {
  readonly names: readonly string[]
  readonly piles: Map<string, Set<RowVersion>>
}

/** Rows that have the same fields, with an index for each set of them that has been asked by. */
interface Shape {
  readonly names: readonly string[]
  readonly versions: Set<RowVersion>
  readonly indexes: Map<string, Index>
}

const MOST_INDEXES = 8

/** Finds rows by their values, for want of a key. A column may be added or dropped at any time. */
export class RowsByValue {
  private readonly shapes = new Map<string, Shape>()

  add(version: RowVersion): void {
    const { versions, indexes } = this.shapeOf(version)
    if (versions.has(version)) return
    versions.add(version)
    for (const index of indexes.values()) enter(index, version)
  }

  delete(version: RowVersion): void {
    const { versions, indexes } = this.shapeOf(version)
    if (!versions.delete(version)) return
    for (const { names, piles } of indexes.values()) {
      const id = rowIdentity(version.plain, names, version.decoded.columns)
      if (piles.get(id)!.delete(version) && piles.get(id)!.size === 0) piles.delete(id)
    }
  }

  /** The wanted rows that equal the image in every field that both have, the most alike first. */
  *find(
    image: Row,
    columns: Columns,
    wanted: (version: RowVersion) => boolean,
  ): Generator<RowVersion, undefined> {
    if (this.shapes.size === 0) return
    const own = Object.keys(image)
    const unlike = ({ names }: Shape): number =>
      new Set([...names, ...own]).size * 2 - names.length - own.length
    for (const shape of [...this.shapes.values()].sort((a, b) => unlike(a) - unlike(b))) {
      const shared = shape.names.filter((name) => Object.hasOwn(image, name))
      if (shared.length === 0) continue
      for (const version of indexOf(shape, shared).piles.get(rowIdentity(image, shared, columns)) ??
        [])
        if (wanted(version)) yield version
    }
  }

  private shapeOf(version: RowVersion): Shape {
    const names = columnNames(version)
    const id = JSON.stringify(names)
    if (!this.shapes.has(id))
      this.shapes.set(id, { names, versions: new Set(), indexes: new Map() })
    return this.shapes.get(id)!
  }
}

function indexOf({ versions, indexes }: Shape, names: readonly string[]): Index {
  const id = JSON.stringify(names)
  if (!indexes.has(id)) {
    if (indexes.size === MOST_INDEXES) indexes.delete(indexes.keys().next().value!)
    indexes.set(id, { names, piles: new Map() })
    for (const version of versions) enter(indexes.get(id)!, version)
  }
  return indexes.get(id)!
}

function enter({ names, piles }: Index, version: RowVersion): void {
  const id = rowIdentity(version.plain, names, version.decoded.columns)
  piles.set(id, (piles.get(id) ?? new Set<RowVersion>()).add(version))
}

function columnNames({ plain, isUnwrapped }: RowVersion): string[] {
  const names = Object.keys(plain).sort()
  return isUnwrapped ? names.filter((name) => !isAddedField(name)) : names
}
