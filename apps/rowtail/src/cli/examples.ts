const B = '-b localhost:9092'

/** What each `--help` ends with. The docs' tests run every line. */
export const EXAMPLES: Readonly<Record<string, readonly string[]>> = {
  rowtail: [`rowtail ${B}`, `rowtail tail orders ${B}`, 'rowtail groups orders -c local'],
  tail: [
    `rowtail tail orders ${B} --where 'total > 10'`,
    "rowtail tail orders -c local --from 15m --select 'id, total' --output row",
    'rowtail tail orders -c local --count-by total',
  ],
  infer: [`rowtail infer orders ${B} > orders.sql`],
  check: [`rowtail check orders ${B} --columns 'id BIGINT, total DECIMAL(10,2)'`],
  topics: [`rowtail topics ${B} --output table`],
  groups: [`rowtail groups ${B}`, 'rowtail groups orders -c local --output table'],
  clusters: ['rowtail clusters'],
  explain: ['rowtail explain orders.sql'],
  produce: [
    `echo '{"id":8,"total":5}' | rowtail produce orders ${B} --key 8 -H trace=abc`,
    `rowtail produce orders ${B} --key 8 --tombstone`,
  ],
  run: [`rowtail run job.sql ${B}`],
  demo: ['rowtail demo --no-broker'],
  completion: ['source <(rowtail completion bash)'],
}
