export { type AuditRecord, formatAuditLine } from "./audit.ts";
export type { Asker, RecallCallOptions } from "./call.ts";
export type { RecallOptions } from "./options.ts";
export { OPERATOR } from "./policy.ts";
export type { ReadData, ReadRequest } from "./read.ts";
export { createRecall, type Recall, type SearchRequest } from "./recall.ts";
export type { QuotedMessage } from "./render.ts";
export type { Failure, FailureCode, Result } from "./result.ts";
export type { SharedGroup, SharedGroupsData } from "./shared-groups.ts";
