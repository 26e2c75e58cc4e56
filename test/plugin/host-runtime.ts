import { onTestFinished } from "vitest";
import { setRuntime } from "../../src/plugin/runtime.ts";

/** Gives the plugin these parts of the host's runtime for one test. */
export function useHostRuntime(parts) {
  setRuntime(parts);
  onTestFinished(() => setRuntime(null));
}
