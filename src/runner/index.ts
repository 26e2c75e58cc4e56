export { DmworkBot } from "./bot.ts";
export type { CommandContext, MessageContext, PressContext } from "./handlers.ts";
export type { StartOptions } from "./run.ts";
