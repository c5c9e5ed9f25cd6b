import { existsSync, readdirSync } from 'node:fs'
import { homedir } from 'node:os'
import { join } from 'node:path'

/** The flag that names a cluster. Once it is applied, it is the name to show. */
export interface NamedCluster {
  readonly cluster?: string | undefined
}

const FILE = /^(\w[\w.-]*)\.properties$/

export function clustersFolder(): string {
  const { XDG_CONFIG_HOME, APPDATA } = process.env
  return join(
    XDG_CONFIG_HOME || (process.platform === 'win32' && APPDATA) || join(homedir(), '.config'),
    'rowtail',
  )
}

export function clusterNames(): string[] {
  const folder = clustersFolder()
  return (existsSync(folder) ? readdirSync(folder) : [])
    .flatMap((file) => FILE.exec(file)?.[1] ?? [])
    .sort()
}

export function clusterFile(name: string): string {
  return join(clustersFolder(), `${name}.properties`)
}
