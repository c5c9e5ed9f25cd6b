import { existsSync, readdirSync, readFileSync } from 'node:fs'
import { dirname, join } from 'node:path'

export const ROOT = dirname(import.meta.dirname)

const manifestPath = (folder) => join(ROOT, folder, 'package.json')
const readManifest = (folder) => JSON.parse(readFileSync(manifestPath(folder), 'utf8'))

/** Each workspace's npm name, and its folder from the root. */
export function findWorkspaces() {
  const parents = readManifest('.').workspaces.map((pattern) => dirname(pattern))
  return parents
    .flatMap((parent) => readdirSync(join(ROOT, parent)).map((name) => `${parent}/${name}`))
    .filter((folder) => existsSync(manifestPath(folder)))
    .map((folder) => ({ name: readManifest(folder).name, folder }))
}
