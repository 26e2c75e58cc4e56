import type { Schemas } from "../../client/transport/operation.ts";

/** What a state gives to a contract, by name. A 64-bit id is a string. */
export type Values = Record<string, string | number>;

export const THREAD = ["groupNo", "shortId"];

export function threadValues({ group_no, short_id }: Schemas["Thread"]): Values {
  return { groupNo: group_no, shortId: short_id };
}
