import type { ReadRequest, SearchRequest } from "../../recall/internal.ts";

// Named one by one: the host lets undeclared arguments through, and none may ever stand for the requester or the
// origin. Recall checks the values themselves.

export function readArguments({ target, limit, before, after }: Record<string, unknown>): ReadRequest {
  return { target, limit, before, after } as ReadRequest;
}

export function searchArguments({
  query,
  target,
  from,
  since,
  until,
  limit,
  cursor,
}: Record<string, unknown>): SearchRequest {
  return { query, target, from, since, until, limit, cursor } as SearchRequest;
}
