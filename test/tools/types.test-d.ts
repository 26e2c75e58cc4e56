import { expectTypeOf } from "vitest";
import type { READ_ARGUMENTS } from "../../src/history/read-request.ts";
import type { Asker, ReadRequest, SearchRequest } from "../../src/recall/index.ts";
import type { SEARCH_ARGUMENTS } from "../../src/search/request.ts";
import type { RecallTool, RecallTools } from "../../src/tools/index.ts";

// An argument that the library's types offer and that has no row would never reach a model.
expectTypeOf<Exclude<keyof ReadRequest, keyof Asker | keyof typeof READ_ARGUMENTS>>().toBeNever();
expectTypeOf<Exclude<keyof SearchRequest, keyof Asker | keyof typeof SEARCH_ARGUMENTS>>().toBeNever();

expectTypeOf<RecallTools>().toExtend<RecallTool[]>();
// OpenAI's SDK takes a schema of this type.
expectTypeOf<RecallTool["parameters"]>().toExtend<Record<string, unknown>>();
