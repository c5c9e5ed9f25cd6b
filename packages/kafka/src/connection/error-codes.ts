import type { Api } from './kafkajs.js'

/**
 * - `retry`: ask again.
 * - `refresh`: find the leader or the coordinator anew, and ask again.
 * - `reset`: start over, with a new place in the group, producer or offset.
 * - `fail`: nothing helps.
 */
export type Reaction = 'retry' | 'refresh' | 'reset' | 'fail'

type Entry = readonly [code: number, usual: Reaction, exceptions?: { [Call in Api]?: Reaction }]

/**
 * What to do about each error code, as the Java client does. The usual reaction is that of its
 * exception's family, and the exceptions are those of its response handlers. Any other code fails.
 */
export const ERROR_CODES = {
  UNKNOWN_SERVER_ERROR: [
    -1,
    'fail',
    { Fetch: 'retry', ListOffsets: 'retry', OffsetForLeaderEpoch: 'retry' },
  ],
  OFFSET_OUT_OF_RANGE: [1, 'fail', { Fetch: 'reset' }],
  CORRUPT_MESSAGE: [2, 'retry', { Fetch: 'fail' }],
  UNKNOWN_TOPIC_OR_PARTITION: [3, 'refresh'],
  LEADER_NOT_AVAILABLE: [5, 'refresh'],
  NOT_LEADER_OR_FOLLOWER: [6, 'refresh'],
  REQUEST_TIMED_OUT: [7, 'retry'],
  BROKER_NOT_AVAILABLE: [8, 'fail', { ListOffsets: 'retry', Metadata: 'retry' }],
  REPLICA_NOT_AVAILABLE: [9, 'refresh'],
  // A batch is split, and a single record fails.
  MESSAGE_TOO_LARGE: [10, 'fail'],
  NETWORK_EXCEPTION: [13, 'refresh'],
  COORDINATOR_LOAD_IN_PROGRESS: [14, 'retry'],
  COORDINATOR_NOT_AVAILABLE: [15, 'refresh'],
  NOT_COORDINATOR: [16, 'refresh'],
  INVALID_TOPIC_EXCEPTION: [17, 'fail'],
  RECORD_LIST_TOO_LARGE: [18, 'fail'],
  NOT_ENOUGH_REPLICAS: [19, 'retry'],
  NOT_ENOUGH_REPLICAS_AFTER_APPEND: [20, 'retry'],
  ILLEGAL_GENERATION: [22, 'reset'],
  INCONSISTENT_GROUP_PROTOCOL: [23, 'fail'],
  UNKNOWN_MEMBER_ID: [25, 'reset'],
  INVALID_SESSION_TIMEOUT: [26, 'fail'],
  REBALANCE_IN_PROGRESS: [
    27,
    'fail',
    { Heartbeat: 'reset', JoinGroup: 'reset', SyncGroup: 'reset', OffsetCommit: 'reset' },
  ],
  TOPIC_AUTHORIZATION_FAILED: [29, 'fail'],
  GROUP_AUTHORIZATION_FAILED: [30, 'fail'],
  CLUSTER_AUTHORIZATION_FAILED: [31, 'fail'],
  TOPIC_ALREADY_EXISTS: [36, 'fail'],
  NOT_CONTROLLER: [41, 'retry'],
  OUT_OF_ORDER_SEQUENCE_NUMBER: [45, 'fail', { Produce: 'reset' }],
  // The batch is in the log already.
  DUPLICATE_SEQUENCE_NUMBER: [46, 'fail'],
  INVALID_PRODUCER_EPOCH: [47, 'reset'],
  // A transaction that has timed out. Java's producer ends there too, and its application starts another.
  INVALID_TXN_STATE: [
    48,
    'fail',
    {
      Produce: 'reset',
      AddPartitionsToTxn: 'reset',
      AddOffsetsToTxn: 'reset',
      TxnOffsetCommit: 'reset',
      EndTxn: 'reset',
    },
  ],
  INVALID_PRODUCER_ID_MAPPING: [49, 'reset'],
  INVALID_TRANSACTION_TIMEOUT: [50, 'fail'],
  CONCURRENT_TRANSACTIONS: [51, 'retry'],
  TRANSACTIONAL_ID_AUTHORIZATION_FAILED: [53, 'fail'],
  // Another partition of the request has the cause.
  OPERATION_NOT_ATTEMPTED: [55, 'fail'],
  KAFKA_STORAGE_ERROR: [56, 'refresh'],
  UNKNOWN_PRODUCER_ID: [
    59,
    'fail',
    { Produce: 'reset', AddPartitionsToTxn: 'reset', AddOffsetsToTxn: 'reset', EndTxn: 'reset' },
  ],
  // To OffsetFetch, a group with no commits.
  GROUP_ID_NOT_FOUND: [69, 'fail', { OffsetCommit: 'reset', TxnOffsetCommit: 'reset' }],
  FETCH_SESSION_ID_NOT_FOUND: [70, 'retry'],
  INVALID_FETCH_SESSION_EPOCH: [71, 'retry'],
  LISTENER_NOT_FOUND: [72, 'refresh'],
  FENCED_LEADER_EPOCH: [74, 'refresh'],
  UNKNOWN_LEADER_EPOCH: [75, 'retry'],
  OFFSET_NOT_AVAILABLE: [78, 'retry'],
  MEMBER_ID_REQUIRED: [79, 'fail', { JoinGroup: 'reset' }],
  PREFERRED_LEADER_NOT_AVAILABLE: [80, 'refresh'],
  FENCED_INSTANCE_ID: [82, 'reset'],
  ELIGIBLE_LEADERS_NOT_AVAILABLE: [83, 'refresh'],
  ELECTION_NOT_NEEDED: [84, 'refresh'],
  UNSTABLE_OFFSET_COMMIT: [88, 'retry'],
  THROTTLING_QUOTA_EXCEEDED: [89, 'retry'],
  PRODUCER_FENCED: [90, 'reset'],
  UNKNOWN_TOPIC_ID: [100, 'refresh'],
  INCONSISTENT_TOPIC_ID: [103, 'refresh'],
  FETCH_SESSION_TOPIC_ID_ERROR: [106, 'retry'],
  TRANSACTION_ABORTABLE: [
    120,
    'fail',
    {
      Produce: 'reset',
      AddPartitionsToTxn: 'reset',
      AddOffsetsToTxn: 'reset',
      TxnOffsetCommit: 'reset',
      EndTxn: 'reset',
    },
  ],
} as const

export type ErrorName = keyof typeof ERROR_CODES

/** Whether a code is one of the named. */
export function isCode(code: number, ...names: ErrorName[]): boolean {
  return names.some((name) => ERROR_CODES[name][0] === code)
}

export function nameOfCode(code: number): ErrorName | undefined {
  return (Object.keys(ERROR_CODES) as ErrorName[]).find((name) => isCode(code, name))
}

export function reactionTo(code: number, api: Api): Reaction {
  const name = nameOfCode(code)
  const entry: Entry | undefined = name && ERROR_CODES[name]
  return entry?.[2]?.[api] ?? entry?.[1] ?? 'fail'
}
