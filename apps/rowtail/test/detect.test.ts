import { readdirSync } from 'node:fs'
import { startOracle } from '@rowtail/flink-oracle'
import { dataFile, describeWith } from '@rowtail/test-support'
import { afterAll, beforeAll, expect, test } from 'vitest'
import { rowtail } from './run.js'

describeWith(['java', 'mvn', '$ROWTAIL_TEST_DATA'], "other projects' message files", () => {
  let oracle
  beforeAll(async () => void (oracle = await startOracle({ brief: true })))
  afterAll(() => oracle.stop())

  test(
    'each is detected, and its inferred table reads it and passes Flink',
    { timeout: 300_000 },
    async () => {
      const names = ['flink', 'producers'].flatMap((folder) =>
        readdirSync(dataFile(folder), { recursive: true, encoding: 'utf8' })
          .filter((name) => /\.(?:txt|1)$|-data.*\.json$/.test(name))
          .map((name) => `${folder}/${name}`),
      )
      expect(names.length).toBeGreaterThan(20)
      for (const name of names) {
        const file = dataFile(name)
        const { stdout: sql, stderr } = rowtail(['infer', '--file', file])
        expect(stderr, name).toContain(`as ${/canal|debezium|maxwell|ogg/.exec(name)[0]}-json`)
        expect(
          rowtail(['check', '--file', file, '--table', '-', '--output', 'json'], { input: sql })
            .lines[0],
          name,
        ).toMatchObject({ failures: 0 })
        // Flink cannot read an update with no old row, so the option for that comes with a remark.
        const own = /,\n *'[\w-]+\.accept-missing-before' = 'true'/
        if (own.test(sql))
          expect(sql + stderr, name).toMatch(/Flink has no .*accept-missing-before/)
        // So does VARIANT, which alone holds a decimal of over 38 digits.
        if (sql.includes('` VARIANT')) expect(sql, name).toMatch(/only VARIANT.*Flink/)
        const statement = sql
          .replaceAll('` VARIANT', '` STRING')
          .replace(own, '')
          .replace('<host:port>', '127.0.0.1:1')
          .replace(/;\n$/, '')
        const answer = await oracle.plan(
          [statement],
          `SELECT * FROM ${/CREATE TABLE (\S+)/.exec(sql)[1]}`,
        )
        expect(answer, name).not.toHaveProperty('error')
      }
    },
  )
})

test("Confluent's framing asks for the registry", () => {
  const { status, stderr } = rowtail(['tail', '--file', '-'], {
    input: Buffer.from('0000000001020e', 'hex'),
  })
  expect([status, stderr]).toEqual([2, expect.stringContaining('Add --registry')])
})
