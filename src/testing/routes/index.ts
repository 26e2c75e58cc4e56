import { botRoutes } from "./bot.ts";
import { cardRoutes } from "./cards.ts";
import { directoryRoutes } from "./directory.ts";
import { editRoutes } from "./edits.ts";
import { eventRoutes } from "./events.ts";
import { fileRoutes } from "./files.ts";
import { groupRoutes } from "./groups.ts";
import { historyRoutes } from "./history.ts";
import { managementRoutes } from "./management.ts";
import { markdownRoutes } from "./markdown.ts";
import { messageRoutes } from "./messages.ts";
import { oneMessageRoutes } from "./one-message.ts";
import type { Routes } from "./route.ts";
import { searchRoutes } from "./search.ts";
import { threadRoutes } from "./threads.ts";
import { voiceRoutes } from "./voice.ts";
import { webhookRoutes } from "./webhooks.ts";

/** An operation that the spec has and this table lacks is a type error. */
export const ROUTES: Routes = {
  ...botRoutes,
  ...cardRoutes,
  ...directoryRoutes,
  ...editRoutes,
  ...eventRoutes,
  ...fileRoutes,
  ...groupRoutes,
  ...historyRoutes,
  ...managementRoutes,
  ...markdownRoutes,
  ...messageRoutes,
  ...oneMessageRoutes,
  ...searchRoutes,
  ...threadRoutes,
  ...voiceRoutes,
  ...webhookRoutes,
};
