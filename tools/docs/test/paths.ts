import { readdirSync } from 'node:fs'
import { join } from 'node:path'

export const fromRoot = (...parts) => join(import.meta.dirname, '../../..', ...parts)

/** The folder of every published package. */
export const PACKAGES = ['packages', 'packages/formats']
  .flatMap((parent) => readdirSync(fromRoot(parent)).map((name) => `${parent}/${name}`))
  .filter((folder) => folder !== 'packages/formats')
