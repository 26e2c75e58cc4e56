import type { Phrase } from "../../recall/options.ts";

export interface Finding {
  /** Stable, for scripts. docs/operations.md lists them. */
  id: string;
  severity: "ok" | "info" | "warn" | "error";
  message: Phrase;
  fix?: Phrase;
}

/** A fault always comes with its fix. */
export function fault(severity: "info" | "warn" | "error", id: string, message: Phrase, fix: Phrase): Finding {
  return { id, severity, message, fix };
}

export function fine(id: string, message: Phrase): Finding {
  return { id, severity: "ok", message };
}

export function distinct(findings: readonly Finding[]): Finding[] {
  return [...new Map(findings.map((finding) => [finding.message.en, finding])).values()];
}
