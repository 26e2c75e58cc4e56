/**
 * The host loads the plugin several times in one process, and only `globalThis` is common to the copies. After an
 * upgrade an older copy may still be loaded, so raise `version` when the value changes shape.
 */
export function processWide<Value>(name: string, create: () => Value, version = 1): Value {
  const slots = globalThis as Record<symbol, Value | undefined>;
  return (slots[Symbol.for(`dmwork-bot.${name}.v${version}`)] ??= create());
}
