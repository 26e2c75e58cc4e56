import { z } from "zod";

// Kinds that newer chat apps send. Programs already find them as `unknown` payloads, under `raw`, so they stay there.

export const LaterType = {
  STICKER: 12,
  EMOJI_STICKER: 13,
  SUMMARY: 15,
  DOCUMENT: 18,
  SCREENSHOT_NOTICE: 20,
  SUMMARY_NOTICE: 21,
} as const;

const text = z.string().optional().catch(undefined);

const laterSchema = z.object({
  type: z.enum(LaterType),
  title: text,
  url: text,
  owner_name: text,
  preview: text,
  source_name: text,
  placeholder: text,
  content: text,
});

export type LaterPayload = z.infer<typeof laterSchema>;

export function laterPayloadOf(payload: { type: unknown; raw?: unknown }): LaterPayload | undefined {
  return payload.type === "unknown" ? laterSchema.safeParse(payload.raw).data : undefined;
}

export function isLaterType(type: unknown): boolean {
  return Object.values(LaterType).some((known) => known === type);
}
