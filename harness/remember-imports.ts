// Loaded first in every process and thread of the host. Node works out each of the host's thousands of imports anew, and
// reads the host's long list of exports every time, which is a tenth of a command's work. The same import from the same
// folder leads to the same file, so Node's first answer is kept. The plugin lies elsewhere, and its imports are left alone.
import { registerHooks, type ResolveFnOutput } from "node:module";

const PACKAGES = new URL("../node_modules/", import.meta.url).href;
const answers = new Map<string, ResolveFnOutput>();

registerHooks({
  resolve(specifier, context, next) {
    const { parentURL, conditions } = context;
    if (!parentURL?.startsWith(PACKAGES) || conditions.includes("require")) return next(specifier, context);
    const key = `${parentURL.slice(0, parentURL.lastIndexOf("/"))} ${specifier}`;
    const { url, format } = answers.get(key) ?? next(specifier, context);
    answers.set(key, { url, format });
    return { url, format, shortCircuit: true };
  },
});
