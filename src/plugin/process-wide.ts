/** The host loads the plugin several times in one process, and only `globalThis` is common to the copies. */
export function processWide<Value>(name: string, create: () => Value): Value {
  const slots = globalThis as Record<symbol, Value | undefined>;
  return (slots[Symbol.for(`dmwork-bot.${name}.v1`)] ??= create());
}
