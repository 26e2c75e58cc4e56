import { mkdtemp, writeFile } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { describeError, DmworkApiError } from "../../client/errors.ts";
import { refusalOf } from "./probing.ts";
import { skip } from "./skip.ts";
import type { State, Turn } from "./state.ts";
import type { Values } from "./values.ts";
import { LABEL } from "./workshop.ts";

const NO_SERVICE = "the server has no speech service";

/** A WAV file of 0.1 s of silence: 8,000 samples a second, 8 bits, one channel. */
export function silence(): Buffer {
  const header = "524946464403000057415645666d74201000000001000100401f0000401f0000010008006461746120030000";
  return Buffer.concat([Buffer.from(header, "hex"), Buffer.alloc(800, 0x80)]);
}

function contextRefusal({ client }: Turn): Promise<string | undefined> {
  return refusalOf(client.voice.readContext(), "query_failed", "bot_not_provisioned");
}

async function rescue(context: string, cause: unknown): Promise<never> {
  const file = join(await mkdtemp(join(tmpdir(), "dmwork-verify-")), "voice-context.txt");
  await writeFile(file, context, { mode: 0o600 });
  throw new Error(`the owner's voice context was not put back, and is saved in ${file}. ${describeError(cause)}`);
}

/** The context is the owner's own text, outside the run's group, so it is put back as soon as the contract is done. */
async function borrowContext({ client: { voice }, afterwards }: Turn): Promise<Values> {
  const { has_context, context } = await voice.readContext();
  afterwards.push(() =>
    has_context ? voice.writeContext(context).catch((cause: unknown) => rescue(context, cause)) : voice.deleteContext(),
  );
  return {};
}

export const voiceStates = {
  "voice context is on": {
    gives: [],
    async find(turn) {
      const refusal = await contextRefusal(turn);
      return refusal === undefined ? {} : refusal === "query_failed" ? NO_SERVICE : "the bot is in no space";
    },
  },
  "a voice context that may be replaced": { gives: [], make: borrowContext },
  "a voice context that was just written": {
    gives: ["content"],
    async make(turn) {
      await borrowContext(turn);
      await turn.client.voice.writeContext(LABEL);
      return { content: LABEL };
    },
  },
  "a speech service": {
    gives: [],
    async make({ client }) {
      // Only trying tells. Any other failure is left for the contract to show.
      await client.voice.transcribe({ name: "silence.wav", data: silence() }).catch((error: unknown) => {
        if (error instanceof DmworkApiError && [502, 503].includes(error.status)) skip(NO_SERVICE);
      });
      return {};
    },
  },
} satisfies Record<string, State>;
