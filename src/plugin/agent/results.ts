import { describeError } from "../../client/errors.ts";
import type { ModelImage, Result } from "../../recall/internal.ts";

export interface Answer {
  result: Result<object, string>;
  /** Only its requester may see it, so a group's transcript must not keep it. */
  isPersonal: boolean;
  images?: ModelImage[];
}

export interface ToolResult {
  content: ({ type: "text"; text: string } | ({ type: "image" } & ModelImage))[];
  details: Record<string, unknown>;
}

/** Marks, in `details`, a result that only its requester may see. See `isPersonalResult`. */
export const PERSONAL = "dmworkPersonal";

/** Without `details`, they hold only the outcome and the mark, since a model would get the data twice. */
export function toolResult({ result, isPersonal, images = [] }: Answer, details?: Record<string, unknown>): ToolResult {
  return {
    content: [
      { type: "text", text: JSON.stringify(result) },
      ...images.map((image) => ({ type: "image" as const, ...image })),
    ],
    details: details ?? { ...(result.ok ? { ok: true } : result), [PERSONAL]: isPersonal },
  };
}

/** For a call that never reached an account: a bad setting, or an account that is not there. */
export function accountFailure(error: unknown): Answer {
  return { result: { ok: false, code: "unavailable", error: describeError(error) }, isPersonal: false };
}
