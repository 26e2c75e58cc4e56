import { z } from "zod";
import type { Schemas } from "../transport/operation.ts";
import { type CallOptions, parseInput, readTransfer, type TransferOptions } from "../options.ts";
import type { Transport } from "../transport/transport.ts";
import { checkFile, type FileInput, formBody } from "../transport/upload-body.ts";

const modeSchema = z.object({ mode: z.enum(["edit", "append"]).default("edit") });

/**
 * Speech to text, and the vocabulary that helps it understand the bot's owner. It needs a speech service.
 *
 * @example
 * const { text } = await client.voice.transcribe({ name: "memo.mp3", data: recording });
 */
export class Voice {
  readonly #transport: Transport;

  constructor(transport: Transport) {
    this.#transport = transport;
  }

  readContext(options?: CallOptions): Promise<Schemas["VoiceContext"]> {
    return this.#transport.call("getVoiceContext", {}, options);
  }

  async writeContext(context: string, options?: CallOptions): Promise<void> {
    await this.#transport.call("updateVoiceContext", { body: { context } }, options);
  }

  async deleteContext(options?: CallOptions): Promise<void> {
    await this.#transport.call("deleteVoiceContext", {}, options);
  }

  /** The server takes 3 MiB of audio by default. */
  async transcribe(
    audio: FileInput,
    options: Omit<TransferOptions, "fetch"> & Pick<Schemas["TranscribeRequest"], "mode"> = {},
  ): Promise<Schemas["Transcript"]> {
    const transfer = readTransfer(options);
    const body = formBody("audio", checkFile(audio, transfer), parseInput(modeSchema, options));
    return this.#transport.stream("transcribe", body, transfer);
  }
}
