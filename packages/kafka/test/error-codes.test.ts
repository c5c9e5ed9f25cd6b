import { execFileSync } from 'node:child_process'
import { kafkaClasspath } from '@rowtail/broker'
import { testWith } from '@rowtail/test-support'
import { expect } from 'vitest'
import { nameOfCode, reactionTo } from '../src/connection/error-codes.js'

testWith(['java', 'mvn'], "each error code has the name and the family of Java's", async () => {
  const args = ['-cp', await kafkaClasspath(), `${import.meta.dirname}/ErrorCodes.java`]
  const java = execFileSync('java', args, { encoding: 'utf8' })
    .trim()
    .split('\n')
    .map((line) => line.split(' '))
    // Only share groups, which Rowtail does not use, give these.
    .filter(([, name]) => !name.includes('SHARE_SESSION'))
  expect(java.length).toBeGreaterThan(120)
  expect(
    java.map(([code, name]) => [
      code,
      nameOfCode(Number(code)) ?? name,
      reactionTo(Number(code), 'ApiVersions'),
    ]),
  ).toEqual(java)
})
