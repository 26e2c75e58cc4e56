import { z } from "zod";
import { PayloadType } from "../../client/payloads/payload.ts";
import { ChannelType, splitThread } from "../../client/target.ts";
import { parseJson } from "../../util/json.ts";
import { quote } from "../../util/text.ts";
import type { Backend, Entry } from "../backend.ts";
import type { PressOutcome } from "../scenario-options.ts";
import { hexId, seconds, type World } from "../world.ts";
import { faultInInputs } from "./inputs.ts";
import { nodesOf } from "./rules.ts";

const stored = z.looseObject({ visibles: z.array(z.unknown()).catch([]) }).catch({ visibles: [] });

/** The server gives the person's app only the code. A test is told the reason too. */
function refusePress(reason: string, code = "card_action_invalid"): never {
  throw Object.assign(new Error(`The server refuses the press: ${reason}.`), { code });
}

/** What the server does when a person presses a card's button. */
export class Presses {
  readonly #world: World;
  readonly #backend: Backend;
  readonly #made = new Set<string>();

  constructor(world: World, backend: Backend) {
    this.#world = world;
    this.#backend = backend;
  }

  press(who: string, entry: Entry, action_id: string, inputs: Record<string, string>): PressOutcome {
    const world = this.#world;
    const { message_id, channel_type, from_uid: bot } = entry;
    const first = stored.parse(parseJson(entry.body));
    if (!world.features.cards || world.generation === "older") refusePress("cards are off");
    if (first["type"] !== PayloadType.CARD) refusePress("that message is not a card");
    this.#requireSeat(world.user(who).uid, entry);
    if (!world.bots.has(bot)) refusePress("no bot sent that card");
    if (entry.withdrawn || entry.cleared) refusePress("the card was revoked, deleted or cleared");
    if (entry.expire && entry.timestamp + entry.expire <= seconds()) refusePress("the card has expired");
    if (first.visibles.length > 0 && !first.visibles.includes(who)) refusePress(`${who} is not in its visibles`);

    // A repeat is answered before the frame is looked at, so it succeeds even once the button is gone.
    const key = JSON.stringify([message_id, action_id, who]);
    if (this.#made.has(key)) return { replay: true };
    const nodes = nodesOf(stored.parse(parseJson(entry.edited?.body ?? entry.body)));
    const button = nodes.find(({ role, fields }) => role === "Action.Submit" && fields["id"] === action_id);
    if (!button) refusePress(`the current frame has no Action.Submit with the id ${quote(action_id)}`);
    const fault = faultInInputs(nodes, inputs);
    if (fault !== undefined) refusePress(fault);

    this.#made.add(key);
    const isDm = channel_type === ChannelType.DM;
    this.#backend.queueEvent(bot, "card_action", {
      acted_at: seconds(),
      action_id,
      channel_id: isDm ? bot : entry.channel_id,
      channel_type,
      client_token: hexId(),
      data: button.fields["data"],
      inputs: { ...inputs },
      message_id,
      operator_uid: who,
      space_id: isDm ? first["space_id"] : world.group(splitThread(entry.channel_id).groupNo).space,
    });
    return { replay: false };
  }

  #requireSeat(who: string, { channel_id, channel_type, from_uid }: Entry): void {
    if (channel_type === ChannelType.DM) {
      if (who !== channel_id && who !== from_uid) refusePress(`the card is not in ${who}'s DM`);
      return;
    }
    const { groupNo, shortId } = splitThread(channel_id);
    const group = this.#world.group(groupNo);
    const isGone = shortId !== undefined && (group.threads.get(shortId)?.state ?? "deleted") === "deleted";
    if (isGone) refusePress("the card's thread does not exist");
    const member = group.members.get(who);
    if (!member || member.blacklisted)
      refusePress(`${who} is not an active member of ${groupNo}`, "card_action_denied");
  }
}
