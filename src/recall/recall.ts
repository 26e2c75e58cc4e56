import type { Message } from "../client/message.ts";
import { tidy } from "../client/text.ts";
import { isBlank } from "./arguments.ts";
import { type Asker, Call, type RecallCallOptions } from "./call.ts";
import { RecallContext } from "./context.ts";
import { observe } from "./observe.ts";
import { readRecallOptions, type RecallOptions } from "./options.ts";
import { read, type ReadData, type ReadRequest } from "./read.ts";
import { Refusal, type Result } from "./result.ts";
import { listSharedGroups, type SharedGroupsData } from "./shared-groups.ts";

export interface SearchRequest extends Asker {
  /** Leave it out, or write `shared-groups`, for the groups that the requester shares with the bot. */
  query?: string | undefined;
  limit?: number | string | undefined;
  cursor?: string | undefined;
}

/** Reads a bot's conversations on behalf of a person, only as far as that person may. No call throws. */
export interface Recall {
  read(request: ReadRequest, options?: RecallCallOptions): Promise<Result<ReadData>>;
  search(request: SearchRequest, options?: RecallCallOptions): Promise<Result<SharedGroupsData>>;
  /** Feed it every live message, commands included: that is how it learns of recalls and member changes. */
  observe(message: Message): void;
  close(): Promise<void>;
}

function asksForGroups({ query }: SearchRequest): boolean {
  return isBlank(query) || (typeof query === "string" && /^shared[ _-]?groups$/i.test(tidy(query)));
}

/** The public face of a context. The plugin keeps the context too, for sending and management. */
export function recallOver(context: RecallContext): Recall {
  if (context.settings.preload) {
    context.membership.loadAll().then(([error]) => error && context.onError(error), context.onError);
  }
  return {
    read(request, options) {
      const call = new Call(context, "read", request, options);
      return call.run((signal) => read(call, request, signal));
    },
    search(request, options) {
      const call = new Call(context, asksForGroups(request) ? "search:shared-groups" : "search", request, options);
      return call.run(async (signal) => {
        if (asksForGroups(request)) return listSharedGroups(call, request, signal);
        throw new Refusal("invalid_argument", {
          zh: "query 只能留空或写 shared-groups；要查消息请用 dmwork_read",
          en: "query must be empty or shared-groups. Use dmwork_read for messages.",
        });
      });
    },
    observe(message) {
      observe(context, message).catch(context.onError);
    },
    async close() {
      context.close();
    },
  };
}

export function createRecall(options: RecallOptions): Recall {
  return recallOver(new RecallContext(readRecallOptions(options)));
}
