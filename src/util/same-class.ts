const BRAND = Symbol.for("dmwork-bot.class");

/**
 * Makes `instanceof` hold, for this class and its subclasses, across copies of the package. OpenClaw loads a plugin
 * several times in one process, and an error made by one copy is caught by another.
 */
export function recognizeAcrossCopies(base: abstract new (...args: never[]) => unknown): void {
  Object.defineProperty(base.prototype, BRAND, { value: true });
  Object.defineProperty(base, Symbol.hasInstance, {
    value(this: { name: string }, value: unknown): boolean {
      for (let link = value; typeof link === "object" && link !== null && BRAND in link;) {
        link = Object.getPrototypeOf(link);
        if (link instanceof Object && BRAND in link && link.constructor.name === this.name) return true;
      }
      return false;
    },
  });
}
