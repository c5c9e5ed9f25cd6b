import { execFileSync, spawn } from 'node:child_process'
import { once } from 'node:events'
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { createInterface } from 'node:readline'
import { onFreePorts, PortTakenError } from './free-ports.js'

/** A running MIT Kerberos KDC. */
export interface Kdc {
  readonly realm: string
  /** The path of its `krb5.conf`. */
  readonly config: string
  /** Adds a principal, and gives the path of its keytab. */
  addPrincipal(name: string): string
  stop(): Promise<void>
}

/** Starts a KDC on a free loopback port, with its database in a temporary folder. */
export function startKdc(): Promise<Kdc> {
  return onFreePorts(1, ([port]) => startOnPort(port!))
}

async function startOnPort(port: number): Promise<Kdc> {
  const realm = 'ROWTAIL.TEST'
  const folder = mkdtempSync(join(tmpdir(), 'rowtail-kdc-'))
  const config = join(folder, 'krb5.conf')
  const address = `127.0.0.1:${port}`
  const lines = [
    ...[
      '[libdefaults]',
      `default_realm = ${realm}`,
      'dns_lookup_kdc = false',
      'dns_lookup_realm = false',
    ],
    ...['dns_canonicalize_hostname = false', 'rdns = false', 'qualify_shortname = ""'],
    ...[
      '[realms]',
      `${realm} = {`,
      `kdc = ${address}`,
      `kdc_listen = ${address}`,
      `kdc_tcp_listen = ${address}`,
    ],
    ...[`database_name = ${folder}/database`, `key_stash_file = ${folder}/stash`, '}'],
    ...['[logging]', 'kdc = STDERR'],
  ]
  writeFileSync(config, `${lines.join('\n')}\n`)
  const env = { ...process.env, KRB5_CONFIG: config, KRB5_KDC_PROFILE: config }
  execFileSync('kdb5_util', ['create', '-s', '-P', 'throwaway'], { env, stdio: 'pipe' })

  // The shell ends the KDC when its input closes, which happens however this process ends.
  const child = spawn('sh', ['-c', 'krb5kdc -n & read _; kill $!; wait'], {
    env,
    stdio: ['pipe', 'ignore', 'pipe'],
  })
  async function stop(): Promise<void> {
    child.stdin.end()
    await once(child, 'close')
    rmSync(folder, { recursive: true })
  }
  try {
    await new Promise<void>((resolve, reject) => {
      createInterface({ input: child.stderr }).on('line', (line) => {
        if (line.includes('commencing operation')) resolve()
        else if (line.includes('Address already in use'))
          reject(new PortTakenError('the KDC', port))
        else if (/cannot|not found/i.test(line)) reject(new Error(`the KDC did not start: ${line}`))
      })
    })
  } catch (error) {
    await stop()
    throw error
  }
  return {
    realm,
    config,
    addPrincipal(name) {
      const keytab = join(folder, `${name.replace(/\W/g, '_')}.keytab`)
      execFileSync('kadmin.local', [], {
        env,
        input: `addprinc -randkey ${name}\nktadd -k ${keytab} ${name}\n`,
        stdio: 'pipe',
      })
      return keytab
    },
    stop,
  }
}
