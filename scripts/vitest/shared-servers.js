// A global set-up. Vitest calls what it returns at the end of the run.
export { hostSharedServers as default } from '@rowtail/broker'
