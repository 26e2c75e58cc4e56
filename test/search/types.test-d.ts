import { expectTypeOf } from "vitest";
import type { Recall, Result, SearchData, SearchHit, SharedGroup, SharedGroupsData } from "../../src/recall/index.ts";

declare const recall: Recall;
declare const typed: string;
const asker = { requester: "ann", origin: "user:ann" };

expectTypeOf(await recall.search(asker)).toEqualTypeOf<Result<SharedGroupsData>>();
expectTypeOf(await recall.search({ ...asker, query: "shared-groups" })).toEqualTypeOf<Result<SharedGroupsData>>();
expectTypeOf(await recall.search({ ...asker, query: "部署", since: new Date() })).toEqualTypeOf<Result<SearchData>>();

const either = await recall.search({ ...asker, query: typed });
if (either.ok) {
  expectTypeOf(either.data.messages).toEqualTypeOf<SearchHit[] | undefined>();
  expectTypeOf(either.data.sharedGroups).toEqualTypeOf<SharedGroup[] | undefined>();
  if (either.data.messages) expectTypeOf(either.data.count).toEqualTypeOf<number>();
}
