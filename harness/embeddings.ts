import { createHash } from "node:crypto";
import type { IncomingMessage, ServerResponse } from "node:http";
import { json } from "node:stream/consumers";
import { z } from "zod";
import { serve } from "./loopback.ts";

const DIMENSIONS = 128;
/** All that this model knows of meaning. */
const SYNONYMS = [
  ["car", "automobile", "汽车"],
  ["broken", "faulty", "坏了"],
];

const requestSchema = z.object({ model: z.string(), input: z.array(z.string()) });

/** A stand-in for a model: each word has a direction of its own, which it shares with its synonyms. */
export function toyVector(text: string, model = "toy"): number[] {
  const words = text.toLowerCase().match(/[a-z]{3,}|\p{sc=Han}{2}/gu) ?? [""];
  const directions = words.map((word) => {
    const meaning = SYNONYMS.find((set) => set.includes(word))?.[0] ?? word;
    return createHash("shake256", { outputLength: DIMENSIONS }).update(`${model} ${meaning}`).digest();
  });
  return Array.from({ length: DIMENSIONS }, (_, at) => directions.reduce((sum, it) => sum + (it[at] ?? 0) - 127.5, 0));
}

export interface EmbeddingService {
  url: string;
  requests: { path: string | undefined; authorization: string | undefined; input: string[] }[];
  /** Gives an HTTP status to refuse a request with, or nothing. */
  refuse: (input: string[]) => number | undefined;
  close: () => Promise<void>;
}

/** An OpenAI-compatible embedding service on loopback. Like some real ones, it repeats the key in a refusal. */
export async function serveEmbeddings(): Promise<EmbeddingService> {
  const answer = async (request: IncomingMessage, response: ServerResponse): Promise<void> => {
    const { model, input } = requestSchema.parse(await json(request));
    const { authorization } = request.headers;
    service.requests.push({ path: request.url, authorization, input });
    const status = service.refuse(input);
    // The API does not promise an order, which is why each vector has an index.
    const data = input.map((text, index) => ({ index, embedding: toyVector(text, model) })).reverse();
    response.writeHead(status ?? 200, { "content-type": "application/json" });
    response.end(JSON.stringify(status ? { error: { message: `Refused: ${authorization}` } } : { data }));
  };
  const { url, close } = await serve(
    (request, response) => void answer(request, response).catch(() => response.destroy()),
  );
  const service: EmbeddingService = { url: `${url}/v1`, requests: [], refuse: () => undefined, close };
  return service;
}
