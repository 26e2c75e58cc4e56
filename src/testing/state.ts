import type { Backend } from "./backend.ts";
import type { Journal } from "./journal.ts";
import type { RateLimiter } from "./rate-limit.ts";
import type { SentEdit, SentMessage } from "./records.ts";
import type { Scenario } from "./scenario.ts";
import type { Storage } from "./storage.ts";
import type { World } from "./world.ts";

/** All that a route can read and change. */
export interface State {
  world: World;
  backend: Backend;
  storage: Storage;
  scenario: Scenario;
  limiter: RateLimiter;
  sent: Journal<SentMessage>;
  edits: Journal<SentEdit>;
  apiUrl: string;
}
