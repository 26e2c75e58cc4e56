export { type Delivery, type Inbox, type InboxOptions, openInbox } from "./inbox.ts";
export { listen } from "./listen.ts";
export type { ListenOptions, ListenTiming } from "./options.ts";
export type { ListenStatus } from "./status.ts";
