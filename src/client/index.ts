export type { components, operations, paths } from "../../generated/types.ts";
export type { AdaptiveCard, CardAction, CardElement } from "./cards/card-types.ts";
export type { Card, FrameOptions } from "./cards/cards.ts";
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
export type { BotEvent, EventOptions } from "./routes/events.ts";
export type { LocateOptions } from "./routes/files.ts";
export type { HistoryOptions, HistoryPage } from "./routes/history.ts";
export { resolveMediaUrl } from "./payloads/media-url.ts";
export type { Message } from "./message.ts";
export type { Schemas } from "./transport/operation.ts";
export type { CallOptions, ClientOptions, Progress, StorageFetch, TransferOptions } from "./options.ts";
export type { SendOptions } from "./sending/outgoing.ts";
export { isNotice, PayloadType } from "./payloads/payload.ts";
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
} from "./payloads/payload.ts";
export type { MessageWindow, SearchQuery } from "./routes/search.ts";
export type { OtherEvent, Press, ServerEvent } from "./server-event.ts";
export type { Download } from "./transport/storage.ts";
export { type Channel, ChannelType, formatTarget, parseTarget, type Target } from "./target.ts";
export type { FileInput } from "./transport/upload-body.ts";
export type { PeopleFound } from "./routes/users.ts";
