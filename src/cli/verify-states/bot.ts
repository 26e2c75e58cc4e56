import { refusalOf } from "./probing.ts";
import { skip } from "./skip.ts";
import type { State, Turn } from "./state.ts";
import { NO_PEER } from "./workshop.ts";

function requireDisposable({ options }: Turn, harm: string): void {
  if (!options.disposableBot) skip(`${harm}: add --disposable-bot`);
}

function disposableBot(harm: string): State {
  return {
    gives: ["botToken"],
    make(turn) {
      requireDisposable(turn, harm);
      return { botToken: turn.options.token };
    },
  };
}

/** A state that holds when a probe gives this answer. */
function when(probe: (turn: Turn) => Promise<boolean> | boolean, wanted: boolean, otherwise: string): State {
  return { gives: [], find: async (turn) => ((await probe(turn)) === wanted ? {} : otherwise) };
}

const isCurrent = ({ generation }: Turn): boolean => generation === "current";
const hasCards = async ({ client }: Turn): Promise<boolean> => (await client.cards.profile()).enabled;
const hasPersona = async ({ client }: Turn): Promise<boolean> => (await client.personas.grant()) !== undefined;

// The older generation has no code for this failure, only "refused".
const works = async (call: Promise<unknown>): Promise<boolean> => !(await refusalOf(call, "upload_failed", "refused"));
const presigns = ({ client }: Turn): Promise<boolean> => works(client.files.presign("verify.txt", 1));
const hasCos = ({ client }: Turn): Promise<boolean> => works(client.files.credentials("verify.txt"));

export const botStates = {
  "the current generation": when(isCurrent, true, "the older server generation has no such answer"),
  "a bot whose socket may be kicked": disposableBot("registering kicks the bot's live socket"),
  "a bot whose commands may be replaced": disposableBot("a bot cannot read its commands, to put them back"),
  "a friend who may be written to": {
    gives: ["peerUid", "spaceId"],
    async make(turn) {
      requireDisposable(turn, "it sends a person a DM");
      const peerUid = (await turn.survey.peer()) ?? skip(NO_PEER);
      const spaceId = (await turn.client.groups.list()).find((group) => group.space_id)?.space_id;
      return { peerUid, spaceId: spaceId ?? skip("the bot has no group that shows its space") };
    },
  },
  "a bot over its rate limit": { gives: ["botToken"], isFleeting: true },
  "cards are on": when(hasCards, true, "this server has cards off"),
  "cards are off": when(hasCards, false, "this server has cards on"),
  "storage presigns uploads": when(presigns, true, "this server's storage cannot presign"),
  "storage is Tencent COS": when(hasCos, true, "this server's storage is not Tencent COS"),
  "storage is not Tencent COS": when(hasCos, false, "this server's storage is Tencent COS"),
  "a bot with a persona": when(hasPersona, true, "nobody has granted the bot a persona"),
  "a bot with no persona": when(hasPersona, false, "the bot has a persona"),
  "a secret of the bot's owner": { gives: ["secretName", "secretValue"] },
  "two secrets with like names": { gives: ["secretName"] },
} satisfies Record<string, State>;
