/** All of a topic's records, as they are now. */
export async function readTopic(cluster, topic) {
  const records = []
  const range = { from: { at: 'earliest' }, until: { at: 'end' } }
  for await (const batch of cluster.read({ topics: [topic], ...range })) records.push(...batch)
  return records
}
