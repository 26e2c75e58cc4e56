// OpenClaw looks for this file at dist/secret-contract-api.js, and nowhere below it.
import { secrets } from "./src/plugin/config/secrets.ts";

export const { secretTargetRegistryEntries, collectRuntimeConfigAssignments } = secrets;
