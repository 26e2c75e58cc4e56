import { z } from "zod";
import type { ArgumentTable } from "../access/arguments.ts";
import type { Asker, RecallCallOptions } from "../access/call.ts";
import { unavailableBecause } from "../access/phrases.ts";
import type { Result } from "../access/result.ts";
import type { Locale } from "../access/rules.ts";
import { type Noted, noteOnUnknown, resultWithNote } from "../access/unknown-arguments.ts";
import { parseInput } from "../client/options.ts";
import { READ_ARGUMENTS, type ReadRequest } from "../history/read-request.ts";
import type { CompactReadData, ReadData } from "../history/read.ts";
import type { SharedGroupsData } from "../history/shared-groups.ts";
import type { Recall } from "../recall/recall.ts";
import { SEARCH_ARGUMENTS } from "../search/request.ts";
import type { CompactSearchData, SearchData } from "../search/results.ts";
import { NOT_AN_OBJECT, picked, readArguments, type ToolParameters } from "./arguments.ts";
import { type ShownMessages, shownSchema } from "./citations/shown.ts";
import { describeRead, describeSearch } from "./descriptions.ts";

/** What holds for every call of one asker's tools. */
export type RecallToolsOptions = Pick<RecallCallOptions, "maxResultSize" | "questionIds"> & {
  /** Records which messages the model is shown, and asks it to cite them. Pass its answer through `citeSources`. */
  shown?: ShownMessages | undefined;
};

export type ExecuteOptions = Pick<RecallCallOptions, "signal" | "onImage">;

export interface RecallTool<Data extends object = object> {
  name: string;
  description: string;
  parameters: ToolParameters;
  /** Takes the model's arguments, as an object or as JSON text. It never throws: give the model the result's JSON. */
  execute: (args: unknown, options?: ExecuteOptions) => Promise<Result<Data>>;
}

/** A model can also ask for lines, a count or an overview, whose data has none of `messages`, `people` and `sharedGroups`. */
export type RecallTools = [
  read: RecallTool<ReadData | CompactReadData>,
  search: RecallTool<SearchData | CompactSearchData | SharedGroupsData>,
];

const SIZE_ADVICE = "must be a number of characters above 0";
const method = z.custom((value) => typeof value === "function", "is missing. Pass what createRecall gives");

const inputSchema = z.object({
  recall: z.object({ read: method, search: method }, "must be what createRecall gives"),
  asker: z.looseObject({}, "must be { requester, origin }, taken from the incoming message"),
  options: z.strictObject({
    maxResultSize: z.custom((size) => typeof size === "number" && size > 0, SIZE_ADVICE).optional(),
    questionIds: z.array(z.string()).optional(),
    shown: shownSchema.optional(),
  }),
});

function executor<Data extends Noted>(
  table: ArgumentTable,
  locale: Locale,
  call: (args: object, options: ExecuteOptions) => Promise<Result<Data>>,
): RecallTool<Data>["execute"] {
  return async (given, options) => {
    try {
      const args = readArguments(given);
      if (!args) return { ok: false, code: "invalid_argument", error: NOT_AN_OBJECT[locale] };
      const result = await call(picked(args, table), { signal: options?.signal, onImage: options?.onImage });
      return resultWithNote(result, noteOnUnknown(args, Object.keys(table))?.[locale]);
    } catch (error) {
      return { ok: false, code: "unavailable", error: unavailableBecause(error)[locale] };
    }
  };
}

/**
 * Gives `dmwork_read` and `dmwork_search` for one asker, whom no argument of the model's can change. Make them anew for
 * each question.
 *
 * @example
 * const tools = recallTools(recall, { requester: message.from_uid, origin: message });
 * const tool = tools.find(({ name }) => name === "dmwork_search");
 * const result = await tool?.execute({ question: "Which queue did we choose?" });
 */
export function recallTools(recall: Recall, asker: Asker, options: RecallToolsOptions = {}): RecallTools {
  parseInput(inputSchema, { recall, asker, options });
  const { locale = "zh", opensFiles = false } = recall;
  // Copied, so that the tools keep their asker if the caller uses the same object for the next one.
  const { requester, origin } = asker;
  const bound: Asker = { requester, origin: origin instanceof Object ? { ...origin } : origin };
  const { shown, ...limits } = options;
  const shared: RecallCallOptions = { ...limits, ...(shown && { onShown: (messages) => shown.add(messages) }) };
  return [
    {
      ...describeRead(opensFiles, shown !== undefined),
      // Recall checks the values itself, whatever their types.
      execute: executor(READ_ARGUMENTS, locale, (args, own) =>
        recall.read({ ...args, ...bound } as ReadRequest, { ...shared, ...own }),
      ),
    },
    {
      ...describeSearch(opensFiles, shown !== undefined),
      execute: executor<SearchData | SharedGroupsData>(SEARCH_ARGUMENTS, locale, (args, own) =>
        recall.search({ ...args, ...bound }, { ...shared, ...own, listsGroupsOnly: true }),
      ),
    },
  ];
}
