import type { ChannelPlugin, OpenClawConfig } from "openclaw/plugin-sdk/channel-core";
import { describeError } from "../../client/errors.ts";
import { type Channel, ChannelType, formatTarget, groupOf } from "../../client/target.ts";
import { tidy } from "../../util/text.ts";
import { type Bot, withBot } from "../bot.ts";
import { everyName, findExisting, resolveDestination } from "./destination.ts";

// These serve the operator's commands. No tool reaches them: an agent's names go through `resolveDestination`.

type Directory = NonNullable<ChannelPlugin["directory"]>;

const MAX_PEOPLE = 200;

/** The matrix allows the operator everything, and each such look is recorded before it is shown. */
function audited<Entry>(
  cfg: OpenClawConfig,
  accountId: string | null | undefined,
  work: (bot: Bot, about: { target: Channel | undefined }) => Promise<Entry[]>,
): Promise<Entry[]> {
  return withBot(cfg, accountId, (bot) => bot.recall.operatorLookup((about) => work(bot, about)));
}

function matching<Entry extends { id: string; name: string }>(
  entries: Entry[],
  query?: string | null,
  limit?: number | null,
): Entry[] {
  const wanted = tidy(query ?? "").toLowerCase();
  return entries
    .filter(({ id, name }) => tidy(`${id} ${name}`).toLowerCase().includes(wanted))
    .slice(0, limit || undefined);
}

export const directory: Directory = {
  self: ({ cfg, accountId }) =>
    withBot(cfg, accountId, async ({ identity }) =>
      identity ? { kind: "user", id: identity.botId, name: identity.botName } : null,
    ),
  listGroups: ({ cfg, accountId, query, limit }) =>
    audited(cfg, accountId, async (bot) => {
      const groups = await everyName(bot).groups();
      return matching(
        groups.map(({ group_no, name }) => ({ kind: "group", id: `group:${group_no}`, name }) as const),
        query,
        limit,
      );
    }),
  listPeers: ({ cfg, accountId, query, limit }) =>
    audited(cfg, accountId, async ({ client }) => {
      const wanted = tidy(query ?? "").toLowerCase();
      const isExact = ({ name }: { name: string }): number => Number(name.toLowerCase() === wanted);
      const { members } = await client.users.searchAll(tidy(query ?? ""));
      const people = members.sort((a, b) => isExact(b) - isExact(a)).slice(0, limit || MAX_PEOPLE);
      return people.map(({ uid, name }) => ({ kind: "user", id: `user:${uid}`, name }));
    }),
  listGroupMembers: ({ cfg, accountId, groupId, limit }) =>
    audited(cfg, accountId, async (bot, about) => {
      const { channel } = await resolveDestination(bot, groupId, undefined, everyName(bot));
      about.target = channel;
      const members = await bot.client.groups.members(groupOf(channel) ?? channel.channel_id);
      return matching(
        members.map(({ uid, name }) => ({ kind: "user", id: `user:${uid}`, name }) as const),
        "",
        limit,
      );
    }),
};

export const resolver: NonNullable<ChannelPlugin["resolver"]> = {
  resolveTargets: ({ cfg, accountId, inputs }) =>
    audited(cfg, accountId, (bot) =>
      Promise.all(
        inputs.map(async (input) => {
          try {
            const channel = await findExisting(bot, input, everyName(bot));
            if (!channel) return { input, resolved: false, note: "no group or person has that id or name" };
            const { groups, names } = bot.recall.directory;
            const id = channel.channel_id;
            const isPerson = channel.channel_type === ChannelType.DM;
            const name = isPerson ? (await names.of([id])).get(id) : groups.known(groupOf(channel) ?? "")?.name;
            return { input, resolved: true, id: formatTarget(channel), name };
          } catch (error) {
            return { input, resolved: false, note: describeError(error) };
          }
        }),
      ),
    ),
};
