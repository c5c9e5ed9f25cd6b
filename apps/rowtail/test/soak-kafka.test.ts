import { spawnSync } from 'node:child_process'
import { describeWith } from '@rowtail/test-support'
import { expect, test } from 'vitest'

describeWith(['java', 'mvn'], 'the soak', () => {
  test(
    'through six faults, exactly-once repeats nothing and no job loses anything',
    { timeout: 400_000 },
    () => {
      const script = `${import.meta.dirname}/../../../scripts/soak.js`
      const { status, stdout, stderr } = spawnSync(process.execPath, [script, '--faults', '6'], {
        encoding: 'utf8',
        timeout: 390_000,
      })
      expect(status, stdout + stderr).toBe(0)
      const { rows, results } = JSON.parse(stdout)
      expect(rows).toBeGreaterThan(100)
      expect(results['append-exactly-once']).toEqual({ records: rows, lost: 0, repeated: 0 })
    },
  )
})
