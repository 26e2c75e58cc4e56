export type { components, operations, paths } from "../../generated/types.ts";
export type { Card, FrameOptions } from "./cards.ts";
export { DmworkClient } from "./client.ts";
export {
  DmworkApiError,
  DmworkAuthError,
  DmworkCardError,
  DmworkError,
  DmworkInputError,
  DmworkNetworkError,
  DmworkRateLimitError,
  DmworkResponseError,
  DmworkUnsupportedError,
} from "./errors.ts";
export type { BotEvent, EventOptions } from "./events.ts";
export type { LocateOptions } from "./files.ts";
export type { HistoryOptions, HistoryPage } from "./history.ts";
export { resolveMediaUrl } from "./media-url.ts";
export type { Message } from "./message.ts";
export type { Schemas } from "./operation.ts";
export type { CallOptions, ClientOptions, Progress, StorageFetch, TransferOptions } from "./options.ts";
export type { SendOptions } from "./outgoing.ts";
export { isNotice, PayloadType } from "./payload.ts";
export type {
  CardPayload,
  CommandPayload,
  ContactPayload,
  FilePayload,
  ForwardPayload,
  ImagePayload,
  LocationPayload,
  Mention,
  MentionEntity,
  NoticePayload,
  OutgoingPayload,
  Payload,
  RecordingPayload,
  Reply,
  RichTextPayload,
  TextPayload,
  UnknownPayload,
} from "./payload.ts";
export type { MessageWindow, SearchQuery } from "./search.ts";
export type { OtherEvent, Press, ServerEvent } from "./server-event.ts";
export type { Download } from "./storage.ts";
export { type Channel, ChannelType, formatTarget, parseTarget, type Target } from "./target.ts";
export type { FileInput } from "./upload-body.ts";
export type { PeopleFound } from "./users.ts";
