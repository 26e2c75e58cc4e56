import { z } from "zod";
import { type OutgoingPayload, PayloadType } from "../payloads/payload.ts";
import { type Channel, groupOf, isId } from "../target.ts";

// The server hands a whole message to any bot that it names, even one that is not in the conversation. It looks at
// `robot_id` first, else at `mention.uids`, and only in a text with no `mention` at all for `@<uid>` among the words.

/** Each `@` with what follows it up to white space, as the server reads a text. */
const NAMED_IN_TEXT = /@([^\t\n\f\r ]+)/g;

const namingSchema = z.object({
  robot_id: z.unknown().optional(),
  mention: z.looseObject({ uids: z.unknown().optional() }).optional().catch(undefined),
});

type Listed = readonly { uid: string; robot?: number | undefined }[];

interface Surroundings {
  channel: Channel;
  membersOf: (groupNo: string) => Promise<Listed>;
  /** The sender's own name. A reply often repeats it, and that is not worth a request. */
  ownName: string | undefined;
}

/** The payload, changed so that it names nobody outside the conversation. A bot inside it is still named. */
export async function namingOnlyMembers<Payload extends Pick<OutgoingPayload, "type" | "content">>(
  payload: Payload,
  { channel, membersOf, ownName }: Surroundings,
): Promise<Payload> {
  const { robot_id, mention } = namingSchema.parse(payload);
  const groupNo = groupOf(channel);
  const members = async (): Promise<Listed> =>
    groupNo === undefined ? [{ uid: channel.channel_id }] : membersOf(groupNo);
  const listed: unknown[] = [mention?.uids ?? []].flat();
  const isExplicit = robot_id !== undefined || listed.length > 0;
  const text = !mention && payload.type === PayloadType.TEXT ? String(payload.content) : "";
  const written = [...text.matchAll(NAMED_IN_TEXT)].map(([, uid = ""]) => uid.trim());
  if (!isExplicit && written.length === 0) return payload;

  const mayNameBot = written.some((word) => isId(word) && word !== ownName);
  // An `@` in a text is rarely meant for a bot, so the text goes out even if the list cannot be had.
  const inside = await (isExplicit ? members() : mayNameBot ? members().catch(() => []) : []);
  const isInside = (named: unknown): boolean => inside.some(({ uid }) => uid === named);
  const uids = mention
    ? listed.filter(isInside)
    : inside.filter(({ uid, robot }) => robot === 1 && written.includes(uid)).map(({ uid }) => uid);
  const naming: object = {
    robot_id: isInside(robot_id) ? robot_id : undefined,
    mention: { ...mention, uids: uids.length > 0 ? uids : undefined },
  };
  return { ...payload, ...naming };
}
