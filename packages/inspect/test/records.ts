import { recordOf } from '@rowtail/test-support'

/** One record for each message, at the offsets from 0. */
export const recordsOf = (messages) =>
  messages.map((message, offset) => recordOf(message, { offset: BigInt(offset) }))
