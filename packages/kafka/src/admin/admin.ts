import type { Client } from '../connection/client.js'
import { describeGroups, type GroupReport } from './describe-groups.js'
import { describeTopic, type TopicDetails } from './describe-topic.js'
import { measureTopics, type TopicSize } from './measure-topics.js'

/** Questions about a cluster. None of them changes it. */
export interface Admin {
  /** By name. A topic that cannot be measured is left out. */
  measureTopics(topics: readonly string[]): Promise<Map<string, TopicSize>>
  describeTopic(topic: string): Promise<TopicDetails>
  /** The groups that this user may see, or those of them that read a topic. */
  describeGroups(topic?: string): Promise<GroupReport>
}

const ADMINS = new WeakMap<object, Admin>()

export function attachAdmin(cluster: object, client: Client): void {
  ADMINS.set(cluster, {
    measureTopics: (topics) => measureTopics(client, topics),
    describeTopic: (topic) => describeTopic(client, topic),
    describeGroups: (topic) => describeGroups(client, topic),
  })
}

/** The questions for what `connect` gave. They are no part of its public face. */
export function adminOf(cluster: object): Admin {
  return ADMINS.get(cluster)!
}
