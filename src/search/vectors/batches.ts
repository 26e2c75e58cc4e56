import { isInputRefused, isNeverTheText } from "./failures.ts";

/** One request to the model. With `patient`, a failure that may pass is tried again. */
export type Send = (texts: string[], patient: boolean) => Promise<Float32Array[]>;

export const MAX_BATCH_SIZE = 32;
/** A text that fails is tried again at half the length, down to this. */
const MIN_TEXT_LENGTH = 100;

/** Ordinary chat, which every model takes. It is new each time, or a cache could answer for a service that is down. */
export function knownGoodText(): string {
  return `Ann: Good morning, everyone. My ticket is number ${Math.floor(Math.random() * 1e6)}.`;
}

function halvesOf(text: string): string[] {
  const characters = Array.from(text);
  if (characters.length <= MIN_TEXT_LENGTH) return [];
  const half = characters.slice(0, characters.length >> 1).join("");
  return [half, ...halvesOf(half)];
}

interface Outcome {
  vectors: (Float32Array | undefined)[];
  /** Whether some text failed on its own, which explains why its batch did. */
  hasBadText: boolean;
}

/**
 * Gets texts past a service that does not say why it fails. A failed batch is halved, which shows whether it had too many
 * texts or a bad one. A text that is known to be good shows whether the service is failing for everything.
 */
export class Batches {
  #size = MAX_BATCH_SIZE;

  /** How many texts a request takes, by what has been seen. */
  get size(): number {
    return this.#size;
  }

  /** Gives nothing for a text that keeps failing while the service works. Throws if the service does not. */
  async vectorsOf(texts: string[], send: Send, atMost: number = MAX_BATCH_SIZE): Promise<Outcome["vectors"]> {
    return (await this.#inBatches(texts, atMost, send, true)).vectors;
  }

  async #inBatches(texts: string[], atMost: number, send: Send, patient: boolean): Promise<Outcome> {
    const all: Outcome = { vectors: [], hasBadText: false };
    while (all.vectors.length < texts.length) {
      const batch = texts.slice(all.vectors.length, all.vectors.length + Math.min(atMost, this.#size));
      const { vectors, hasBadText } = await send(batch, patient).then(
        (sent) => ({ vectors: sent, hasBadText: false }),
        (error: unknown) => this.#afterFailure(batch, error, send),
      );
      all.vectors.push(...vectors);
      all.hasBadText ||= hasBadText;
    }
    return all;
  }

  async #afterFailure(texts: string[], error: unknown, send: Send): Promise<Outcome> {
    if (isNeverTheText(error)) throw error;
    const isRefused = isInputRefused(error);
    if (texts.length === 1) return { vectors: [await alone(texts.join(""), isRefused, send)], hasBadText: true };
    if (!isRefused) await send([knownGoodText()], false);
    const half = Math.ceil(texts.length / 2);
    const outcome = await this.#inBatches(texts, half, send, false);
    if (outcome.hasBadText || this.#size <= half) return outcome;
    // Any failure but a refusal may have been a passing one, which must not make the batches smaller for good.
    if (isRefused || !(await attempt(texts, send))) this.#size = half;
    return outcome;
  }
}

function attempt(texts: string[], send: Send): Promise<Float32Array[] | undefined> {
  return send(texts, false).catch((error: unknown) => {
    if (isNeverTheText(error)) throw error;
    return undefined;
  });
}

/**
 * A text is given up for good, so it must fail again and again between requests that succeed. The tries come in pairs,
 * because one dead server of two behind a balancer fails every other request.
 */
async function alone(text: string, isRefused: boolean, send: Send): Promise<Float32Array | undefined> {
  const halves = halvesOf(text);
  const shortest = halves.at(-1) ?? text;
  // A refusal is nearly always for length. After another failure, the whole text deserves its chance first.
  const tries = isRefused ? [...halves, shortest, shortest] : [text, text, text, text, ...halves];
  for (const [at, tried] of tries.entries()) {
    if (at % 2 === 0) await send([knownGoodText()], false);
    const vectors = await attempt([tried], send);
    if (vectors) return vectors[0];
  }
  await send([knownGoodText()], false);
  return undefined;
}
