import { RowtailError } from '@rowtail/core'
import { type Address, formatAddress } from './address.js'
import type { Security } from '../security/security.js'
import { loginFailed } from '../security/mechanism.js'

/** How far a connection had come. Where it broke says much about why. */
export type Stage = 'connecting' | 'greeting' | 'logging in' | 'first call' | 'working'

/** Turns a socket's complaint into an error that names the likely fix. */
export function diagnose(
  cause: Error & { code?: unknown; type?: unknown },
  address: Address,
  stage: Stage,
  { tls, sasl }: Security,
): RowtailError {
  if (cause instanceof RowtailError) return cause
  const place = formatAddress(address)
  const failed = (reason: string, hint?: string): RowtailError =>
    new RowtailError('CONNECTION_FAILED', reason, { hint })
  const { code } = cause
  const silent = code === 'ETIMEDOUT'

  if (code === 'ECONNREFUSED') {
    return failed(
      `nothing is listening at ${place}`,
      'Check the host and port, and that the broker runs.',
    )
  }
  if (code === 'ENOTFOUND' || code === 'EAI_AGAIN') {
    return failed(
      `the host name ${address.host} does not resolve`,
      'Check its spelling, and your DNS or VPN.',
    )
  }
  if (stage === 'connecting') {
    return failed(
      `${place} cannot be reached: ${cause.message}`,
      'Check the address, and any firewall or VPN.',
    )
  }
  if (code === 'FOREIGN')
    return failed(`what answers at ${place} is not a Kafka broker`, 'Check the port.')
  if (code === 'ERR_TLS_CERT_ALTNAME_INVALID') {
    return loginFailed(
      `the certificate of ${place} is for another host`,
      'Connect by a name in the certificate, or set ssl.endpoint.identification.algorithm to nothing.',
    )
  }
  if (/^ERR_SSL_.*ALERT/.test(String(code)) && /CERT|CA$|HANDSHAKE/.test(String(code))) {
    return loginFailed(
      `${place} wants a client certificate that it trusts`,
      'Check ssl.keystore.location.',
    )
  }
  if (/CERT|SIGNATURE|ISSUER/.test(String(code))) {
    return loginFailed(
      `the certificate of ${place} is not trusted: ${cause.message}`,
      'Check ssl.truststore.location.',
    )
  }
  if (cause.type === 'UNSUPPORTED_SASL_MECHANISM') {
    return loginFailed(`${place} does not offer ${sasl?.name}`, 'Check sasl.mechanism.')
  }
  if (cause.type === 'ILLEGAL_SASL_STATE' && stage === 'logging in') {
    return loginFailed(
      `${place} does not use SASL`,
      `Set security.protocol to ${tls ? 'SSL' : 'PLAINTEXT'}.`,
    )
  }
  if (cause.type === 'SASL_AUTHENTICATION_FAILED') {
    return loginFailed(`${place} refused the ${sasl?.name} login: ${cause.message}`, sasl?.hint)
  }
  if (stage === 'greeting' && tls) {
    const hint =
      'If it does not speak TLS, set security.protocol to PLAINTEXT or SASL_PLAINTEXT. It may also want a client certificate.'
    return failed(`the TLS connection to ${place} failed: ${cause.message}`, hint)
  }
  if (stage === 'greeting') {
    return failed(
      `${place} ${silent ? 'does not answer' : 'refused to speak plain Kafka'}`,
      'It probably needs TLS: set security.protocol to SSL or SASL_SSL.',
    )
  }
  if (stage === 'first call' && !sasl && !silent) {
    return failed(
      `${place} closed the connection at the first request`,
      `It probably needs SASL: set security.protocol to SASL_${tls ? 'SSL' : 'PLAINTEXT'}, with sasl.mechanism and sasl.jaas.config.`,
    )
  }
  return failed(`the connection to ${place} failed: ${cause.message}`)
}
