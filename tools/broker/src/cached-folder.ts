import { existsSync } from 'node:fs'
import { mkdir, mkdtemp, rename } from 'node:fs/promises'
import { join } from 'node:path'
import { cacheFolder } from './classpath.js'
import { withLock } from './with-lock.js'

/** Makes a folder in the cache, the first time only. */
export async function cachedFolder(
  name: string,
  make: (folder: string) => Promise<unknown>,
): Promise<string> {
  const folder = join(cacheFolder(), name)
  await mkdir(cacheFolder(), { recursive: true })
  await withLock(`${folder}.lock`, async () => {
    if (existsSync(folder)) return
    const draft = await mkdtemp(`${folder}-`)
    await make(draft)
    await rename(draft, folder)
  })
  return folder
}
