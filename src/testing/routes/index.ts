import { botRoutes } from "./bot.ts";
import { eventRoutes } from "./events.ts";
import { groupRoutes } from "./groups.ts";
import { historyRoutes } from "./history.ts";
import { messageRoutes } from "./messages.ts";
import type { Routes } from "./route.ts";

export const ROUTES: Partial<Routes> = {
  ...botRoutes,
  ...eventRoutes,
  ...groupRoutes,
  ...historyRoutes,
  ...messageRoutes,
};
