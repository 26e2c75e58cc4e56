export { DmworkBot } from "./bot.ts";
export type { Content } from "./content.ts";
export type { BotContext, CommandContext, Matched, MessageContext, PressContext } from "./contexts.ts";
export type { Companion } from "./handlers.ts";
export type { StartOptions } from "./options.ts";
