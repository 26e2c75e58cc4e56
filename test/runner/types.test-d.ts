// Checked by `tsc`, never run. Each `@ts-expect-error` fails the build if its line compiles.
import { expectTypeOf } from "vitest";
import type { AdaptiveCard, DmworkBot, MessageContext, PressContext } from "../../src/index.ts";

declare const bot: DmworkBot;

const form: AdaptiveCard = {
  body: [
    { type: "ColumnSet", columns: [{ items: [{ type: "TextBlock", text: "Lunch", weight: "Bolder" }] }] },
    { type: "Input.ChoiceSet", id: "dish", choices: [{ title: "Soup", value: "soup" }] },
  ],
  actions: [{ type: "Action.Submit", id: "order", title: "Order" }],
};
await bot.send("group:g1", { card: form });
await bot.client.cards.send("group:g1", form);
// @ts-expect-error A press names its button's id.
await bot.send("group:g1", { card: { actions: [{ type: "Action.Submit", title: "Go" }] } });
// @ts-expect-error The server has no such action.
await bot.send("group:g1", { card: { actions: [{ type: "Action.ShowCard" }] } });
// @ts-expect-error The field is `text`.
await bot.send("group:g1", { card: { body: [{ type: "TextBlock", content: "Hi" }] } });
// @ts-expect-error A button cannot stand in the body by itself.
await bot.send("group:g1", { card: { body: [{ type: "Container", items: [{ type: "Action.Submit", id: "a" }] }] } });
// @ts-expect-error An input needs an id.
await bot.send("group:g1", { card: { body: [{ type: "Input.Text" }] } });

bot.message(/^(\d+)$/, ({ match, sender, reply }) => {
  expectTypeOf(match[1]).toEqualTypeOf<string | undefined>();
  return reply({ text: sender.name, mentions: [sender.uid], file: { name: "a.txt", data: "a" } });
});
// @ts-expect-error Only a pattern gives a match.
bot.press("go", ({ match }) => match);

// Loose cards, handlers typed with the plain contexts, and contexts made by hand all still compile.
declare const parts: object[];
await bot.client.cards.send("group:g1", { body: parts, later: true });
const handler = ({ text, reply }: MessageContext): unknown => reply(text);
bot.message(handler).catch((_error: unknown, context?: MessageContext | PressContext) => context?.reply("Sorry."));
declare const message: MessageContext["message"];
handler({ message, text: "hello", reply: (_text: string) => Promise.resolve([]) });
