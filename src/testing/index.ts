export type { SocketTimes } from "./connection.ts";
export { FakeDmwork, type FakeOptions, type LaterFakeOptions } from "./fake.ts";
export type { ActiveFault, Fault, FaultOptions, Hold, Operations } from "./faults.ts";
export type { WaitOptions } from "./journal.ts";
export type { RateLimit, RateLimits } from "./rate-limit.ts";
export type { OperationName, RecordedRequest, SentEdit, SentFilter, SentMessage } from "./records.ts";
export type { RefusalCode } from "./refusals.ts";
export type {
  BotOptions,
  ChangeOptions,
  GroupOptions,
  MemberOptions,
  PersonOptions,
  PostedMessage,
  PostOptions,
  PressOutcome,
  ThreadOptions,
} from "./scenario-options.ts";
export type { SeenMessage } from "./seen.ts";
export type { Sockets } from "./sockets.ts";
export type { StoredFile } from "./storage.ts";
export type { Features, Generation, RoleName, Time } from "./world.ts";
