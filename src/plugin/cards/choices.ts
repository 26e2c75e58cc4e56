import { z } from "zod";

// A button's `data` says what it does and who may press it. The server takes it from the stored card, which only the bot
// can write, so it needs no record here and outlasts a restart. Every member can read it.

const choiceSchema = z.discriminatedUnion("kind", [
  z.object({ kind: z.literal("answer"), label: z.string(), questionId: z.string(), option: z.string() }),
  z.object({ kind: z.literal("command"), label: z.string(), command: z.string() }),
  z.object({ kind: z.literal("confirm"), label: z.string(), id: z.string(), isYes: z.boolean() }),
  z.object({ kind: z.literal("reply"), label: z.string(), value: z.string().optional() }),
]);

export const buttonDataSchema = z.object({
  v: z.literal(1),
  /** The only person whose press counts. Without it, the first member's does. */
  for: z.string().optional(),
  /** Milliseconds since 1970, after which no press counts. */
  until: z.number(),
  choices: z.array(choiceSchema),
  /** For a list: the input that holds the number of the choice. */
  input: z.string().optional(),
});

export type Choice = z.infer<typeof choiceSchema>;
export type ButtonData = z.infer<typeof buttonDataSchema>;
