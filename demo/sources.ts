import type { ScriptedModel } from "../harness/model.ts";
import { DM, printerOf, resultSchema, type Venue } from "./conversation.ts";

// The parts of the demo in which the plugin brings the messages themselves: an answer's sources, and a watch's alert.

const QUESTION = "Which queue did we choose, and where can I see that?";
const WATCHING = "Tell me whenever someone mentions Jenkins.";
const MATCH = "Jenkins is red again.";

function script(model: ScriptedModel): void {
  model.when(QUESTION, ({ results: [found] }) => {
    if (found === undefined) return { tool: "dmwork_search", args: { query: "Kafka", target: "Architecture" } };
    const result = resultSchema.parse(JSON.parse(found));
    const pointers = (result.ok ? (result.data.messages ?? []) : []).map(({ ref, seq }) => `[${ref}#${seq}]`);
    // The last pointer is made up, and must leave no trace.
    return `Kafka ${pointers.join("")}[user:bob#1].`;
  });
  const create = { tool: "dmwork_schedule", args: { action: "create", watch: "Jenkins" } };
  model.when(WATCHING, ({ results }) => (results.length === 0 ? create : "Will do."));
}

/** Holds these parts and prints them. Gives what went wrong. */
export async function converseWithSources(
  venue: Venue,
  model: ScriptedModel,
  print: (line: string) => void,
): Promise<string[]> {
  const say = printerOf(print);
  script(model);

  say("Ann (DM)", QUESTION);
  const answer = await venue.ask("Ann", DM, QUESTION);
  say("Pip", answer.replaceAll("\n\n", "\n"));
  const forward = await venue.next("Ann", DM);
  say("Pip", `${forward}\n`);

  say("Ann (DM)", WATCHING);
  say("Pip", (await venue.ask("Ann", DM, WATCHING)).replaceAll("\n\n", "\n"));
  say("Bob (General)", MATCH);
  venue.post("Bob", "General", MATCH);
  const alert = await venue.next("Ann", DM);
  say("Pip", `${alert.replaceAll("\n\n", "\n")}\n`);

  const hasSources =
    /^Kafka \[1\]\[2\]\.[^]*\[1\] Olga · Architecture/.test(answer) && forward.includes("Olga: Decided");
  return [
    ...(hasSources ? [] : ["The answer should have two sources, and their originals."]),
    ...(alert.includes("General") && alert.includes(`Bob: ${MATCH}`) ? [] : ["The alert should quote Bob."]),
  ];
}
