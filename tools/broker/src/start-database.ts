import { type ChildProcess, execFile, spawn } from 'node:child_process'
import { once } from 'node:events'
import { cp, mkdtemp, rm } from 'node:fs/promises'
import { tmpdir, userInfo } from 'node:os'
import { join } from 'node:path'
import { createInterface } from 'node:readline'
import { fileURLToPath } from 'node:url'
import { promisify } from 'node:util'
import { cachedFolder } from './cached-folder.js'
import { resolveClasspath } from './classpath.js'
import { onFreePorts, PortTakenError } from './free-ports.js'

export type DatabaseKind = 'mysql' | 'mariadb'

/** A running server, whose `root` has no password. */
export interface Database {
  readonly port: number
  /** Ends it, in order or not, and starts it again on the same data. */
  restart(signal?: 'SIGTERM' | 'SIGKILL', args?: readonly string[]): Promise<void>
  /** Ends it and removes the data. It also ends when this process does. */
  stop(): Promise<void>
}

const POM = fileURLToPath(new URL('../mysql-pom.xml', import.meta.url))
const run = promisify(execFile)
const asUser = `--user=${userInfo().username}`

async function installMysql(): Promise<string> {
  const jar = await resolveClasspath(POM)
  const archive = `mysql-${process.platform === 'darwin' ? 'Mac_OS_X-x86_64' : 'Linux-amd64'}.tar.gz`
  return cachedFolder('mysql-8.0.15', async (cwd) => {
    await run('jar', ['xf', jar, archive], { cwd })
    await run('tar', ['xzf', archive], { cwd })
    await run(join(cwd, 'bin/mysqld'), [
      '--no-defaults',
      asUser,
      '--initialize-insecure',
      `--datadir=${join(cwd, 'empty')}`,
    ])
  })
}

/** Starts real MySQL 8 or MariaDB on a free loopback port. Its settings are the defaults, with a binlog, and `args`. */
export function startDatabase(kind: DatabaseKind, args: readonly string[] = []): Promise<Database> {
  return onFreePorts(1, ([port]) => startOnPort(kind, port!, args))
}

async function startOnPort(
  kind: DatabaseKind,
  port: number,
  args: readonly string[],
): Promise<Database> {
  const folder = await mkdtemp(join(tmpdir(), `rowtail-${kind}-`))
  const data = `--datadir=${join(folder, 'data')}`
  let program = ['mariadbd', '--no-defaults', '--log-bin=binlog', '--binlog-format=ROW']
  if (kind === 'mysql') {
    const home = await installMysql()
    await cp(join(home, 'empty'), join(folder, 'data'), { recursive: true })
    program = [join(home, 'bin/mysqld'), '--no-defaults', '--mysqlx=OFF']
  } else
    await run('mariadb-install-db', [
      '--no-defaults',
      asUser,
      data,
      '--auth-root-authentication-method=normal',
      '--skip-test-db',
    ])
  const usual = [
    ...program,
    asUser,
    data,
    `--port=${port}`,
    '--bind-address=127.0.0.1',
    `--socket=${join(folder, 'socket')}`,
    `--tmpdir=${folder}`,
  ]
  let child: ChildProcess

  function start(more: readonly string[]): Promise<void> {
    // The shell passes on the signal that it reads, and kills the server if its input ends.
    const script =
      '"$@" & server=$!; read -r signal; kill -s "${signal:-KILL}" $server; wait $server'
    child = spawn('sh', ['-c', script, 'sh', ...usual, ...more], {
      stdio: ['pipe', 'ignore', 'pipe'],
      detached: true,
    })
    const log: string[] = []
    return new Promise((resolve, reject) => {
      const fail = (): void => reject(new Error(`${kind} did not start:\n${log.join('\n')}`))
      setTimeout(fail, 60_000).unref()
      createInterface({ input: child.stderr! }).on('line', (line) => {
        log.push(line)
        if (log.length > 20) log.shift()
        if (line.includes('ready for connections')) resolve()
        else if (line.includes('Address already in use')) reject(new PortTakenError(kind, port))
        else if (/Aborting|error while loading/.test(line)) fail()
      })
    })
  }
  async function end(signal: string): Promise<void> {
    if (child.exitCode !== null) return
    child.stdin!.end(`${signal.slice(3)}\n`)
    await once(child, 'close')
  }

  const database: Database = {
    port,
    restart: (signal = 'SIGTERM', more = args) => end(signal).then(() => start(more)),
    stop: () => end('SIGKILL').then(() => rm(folder, { recursive: true, force: true })),
  }
  await start(args).catch((error: Error) => database.stop().then(() => Promise.reject(error)))
  return database
}
