import { encodeUtf8 } from '@rowtail/core'
import { BACKSLASH, type JsonScanner, QUOTE } from './scanner.js'

/** Finds an object's keys in a fixed list of names, without making a string of each. */
export class KeyIndex {
  private readonly names: readonly string[]
  private readonly spellings: Uint8Array[]
  /** An open-addressed table of index + 1. */
  private readonly slots: Int32Array

  constructor(names: readonly string[]) {
    this.names = names
    this.spellings = names.map((name) => new Uint8Array(encodeUtf8(name)))
    this.slots = new Int32Array(4 << (32 - Math.clz32(names.length)))
    const mask = this.slots.length - 1
    this.spellings.forEach((spelling, index) => {
      let slot = spelling.reduce(mix, 0) & mask
      while (this.slots[slot] !== 0) slot = (slot + 1) & mask
      this.slots[slot] = index + 1
    })
  }

  /** Reads a key and its colon, and gives the name's index, or -1. */
  read(scanner: JsonScanner): number {
    const { bytes } = scanner
    const start = scanner.position + 1
    if (bytes[start - 1] !== QUOTE) throw scanner.malformed('a key in double quotes')
    let hash = 0
    let end = start
    for (let byte = bytes[end]!; byte !== QUOTE; byte = bytes[++end]!) {
      if (byte === BACKSLASH || byte === 0) return this.names.indexOf(scanner.readKey())
      hash = mix(hash, byte)
    }
    scanner.position = end + 1
    scanner.skipColon()
    const { slots } = this
    const mask = slots.length - 1
    for (let slot = hash & mask; slots[slot] !== 0; slot = (slot + 1) & mask) {
      const spelling = this.spellings[slots[slot]! - 1]!
      if (spelling.length !== end - start) continue
      let same = 0
      while (same < spelling.length && spelling[same] === bytes[start + same]) same++
      if (same === spelling.length) return slots[slot]! - 1
    }
    return -1
  }
}

function mix(hash: number, byte: number): number {
  return (Math.imul(hash, 31) + byte) | 0
}
