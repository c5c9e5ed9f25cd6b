import { execFileSync } from 'node:child_process'
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'

/** A throwaway authority with what it has signed. Needs `openssl` and `keytool`. */
export interface Certificates {
  /**
   * `ca.pem`, `stranger.pem` (another authority), `middle.pem` (signed by `ca`, and the signer of `deep.p12`
   * for 127.0.0.1), `trust.jks`, `trust.p12`, and for `server` (valid
   * for 127.0.0.1 only) and `client`: `.key`, `.crt`, `.pem` (both), `.p12` and `.jks`.
   */
  path(name: string): string
  text(name: string): string
  readonly password: string
  remove(): void
}

export function makeCertificates(): Certificates {
  const folder = mkdtempSync(join(tmpdir(), 'rowtail-certificates-'))
  const password = 'store-s3cret'
  const path = (name: string): string => join(folder, name)
  const text = (name: string): string => readFileSync(path(name), 'utf8')
  const run = (line: string): unknown => {
    const [program, ...args] = line.split(' ')
    return execFileSync(program!, args, { cwd: folder, stdio: 'pipe' })
  }
  const create = 'openssl req -x509 -newkey rsa:2048 -nodes -days 2'
  const keytool = 'keytool -J-XX:TieredStopAtLevel=1 -noprompt'
  for (const name of ['ca', 'stranger'])
    run(`${create} -subj /CN=${name} -keyout ${name}.key -out ${name}.pem`)
  run(`${create} -subj /CN=middle -CA ca.pem -CAkey ca.key -keyout middle.key -out middle.pem`)
  run(
    `${create} -subj /CN=deep -CA middle.pem -CAkey middle.key -addext subjectAltName=IP:127.0.0.1 -keyout deep.key -out deep.crt`,
  )
  run(
    `openssl pkcs12 -export -in deep.crt -inkey deep.key -certfile middle.pem -passout pass:${password} -out deep.p12`,
  )
  for (const name of ['server', 'client']) {
    const extensions = '-addext subjectAltName=IP:127.0.0.1 -addext basicConstraints=CA:FALSE'
    run(
      `${create} -subj /CN=${name} -CA ca.pem -CAkey ca.key ${extensions} -keyout ${name}.key -out ${name}.crt`,
    )
    writeFileSync(path(`${name}.pem`), text(`${name}.key`) + text(`${name}.crt`))
    run(
      `openssl pkcs12 -export -in ${name}.pem -name ${name} -passout pass:${password} -out ${name}.p12`,
    )
    run(
      `${keytool} -importkeystore -srckeystore ${name}.p12 -srcstorepass ${password} -destkeystore ${name}.jks -deststoretype JKS -deststorepass ${password}`,
    )
  }
  for (const [file, type] of [
    ['trust.jks', 'JKS'],
    ['trust.p12', 'PKCS12'],
  ]) {
    run(
      `${keytool} -importcert -file ca.pem -alias ca -keystore ${file} -storetype ${type} -storepass ${password}`,
    )
  }
  return { path, text, password, remove: () => rmSync(folder, { recursive: true, force: true }) }
}
