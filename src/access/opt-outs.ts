import { join } from "node:path";
import { z } from "zod";
import { hasErrorCode } from "../client/errors.ts";
import { groupKey } from "../client/target.ts";
import type { Environment } from "../directory/environment.ts";
import { SharedRequest } from "../directory/shared-request.ts";
import { withDeadline } from "../util/deadline.ts";
import { tidy } from "../util/text.ts";
import { SharedLog } from "./shared-log.ts";

/** The key anywhere in a line, with the rest of that line. */
const KEY = /cross[ _.-]?channel[ _.-]?queryable(?=(.{0,200}))/gi;
/** What may stand around a value: signs, quotes, brackets, table bars and spaces. */
const AROUND = String.raw`[ *_\x60"'“”‘’「」『』()[\]【】]`;
/** A word for yes with nothing after it but a remark or the end of its cell, so `true/false` and `是否` are none. */
const CLEARLY_TRUE = new RegExp(
  String.raw`^${AROUND}*(?:[:=|]${AROUND}*){1,3}(?:true|yes|on|1|enabled|是|开启|允许)${AROUND}*(?:$|[|#;,}]|//|<!--|[.。]${AROUND}*$)`,
  "i",
);

/** What a rich editor leaves in Markdown: escapes, inline tags and hard spaces. */
const MARKUP = /\\(?=[_*-])|<\/?(?:b|i|u|em|strong|code)>|&nbsp;/gi;

/** Shorter than a call's own limit, so that a GROUP.md that hangs counts as unreadable. */
const FETCH_MS = 8000;

/**
 * Whether a GROUP.md opts out. If the key appears at all, it does, unless its value is clearly true: a missed opt-out
 * would be a leak.
 */
export function saysOptOut(markdown: string): boolean {
  const text = tidy(markdown)
    .replace(MARKUP, "")
    .replace(/[^\S\r\n]+/g, " ");
  return [...text.matchAll(KEY)].some(([, rest = ""]) => !CLEARLY_TRUE.test(rest));
}

const entrySchema = z.object({ v: z.literal(1), group: z.string(), optedOut: z.boolean() });

/** Which groups' GROUP.md forbids reading them from elsewhere. The last answer is kept for when it cannot be fetched. */
export class OptOuts {
  readonly #environment: Environment;
  readonly #optedOut = new Set<string>();
  readonly #log: SharedLog<z.infer<typeof entrySchema>>;
  readonly #request: SharedRequest<boolean>;
  readonly #learnedAt = new Map<string, number>();

  constructor(environment: Environment, stateDir: string | undefined) {
    const { client, signal, onError } = environment;
    this.#environment = environment;
    this.#log = new SharedLog({
      path: stateDir === undefined ? undefined : join(stateDir, "opt-outs.jsonl"),
      schema: entrySchema,
      apply: ({ group, optedOut }) => {
        if (optedOut) this.#optedOut.add(group);
        else this.#optedOut.delete(group);
      },
      held: () => [...this.#optedOut].map((group) => ({ v: 1, group, optedOut: true })),
      onError,
    });
    this.#request = new SharedRequest((groupNo) =>
      withDeadline(FETCH_MS, [signal], async (limit) =>
        saysOptOut((await client.groups.readMd(groupNo, { signal: limit })).content),
      ),
    );
  }

  lastKnown(groupNo: string): boolean {
    this.#log.catchUp();
    return this.#optedOut.has(groupKey(groupNo));
  }

  async fresh(groupNo: string): Promise<boolean> {
    return this.verify(groupNo).catch((error: unknown) => {
      if (!hasErrorCode(error, "not_group_member")) this.#environment.onError(error);
      return this.lastKnown(groupNo);
    });
  }

  /** Like `fresh`, but throws if GROUP.md cannot be fetched. */
  async verify(groupNo: string): Promise<boolean> {
    const fetched = await this.#request.fetch(groupNo);
    this.learn(groupNo, fetched.value, fetched.sentAt);
    return fetched.value || this.lastKnown(groupNo);
  }

  /**
   * Stores a group's opt-out. An answer that was requested before the stored one cannot lift it, however late it
   * arrives.
   */
  learn(groupNo: string, optedOut: boolean, sentAt: number): void {
    const group = groupKey(groupNo);
    if (sentAt < (this.#learnedAt.get(group) ?? 0)) return;
    this.#learnedAt.set(group, sentAt);
    if (this.lastKnown(groupNo) !== optedOut) this.#log.add({ v: 1, group, optedOut });
  }

  close(): void {
    this.#log.flush();
  }
}
