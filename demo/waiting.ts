import type { ScriptedModel } from "../harness/model.ts";
import { eventually } from "../harness/loopback.ts";
import { DM, printerOf, resultSchema, retell, type Venue } from "./conversation.ts";

// The parts of the demo that take more than one message: progress, a question and a schedule.

const SLOW = "Go through everything, and take your time.";
const UNCLEAR = "Draft the release announcement.";
const SCHEDULING = "In ten seconds, send me a digest of my groups.";
const DIGEST = "Sum up my groups' last week.";

function script(model: ScriptedModel, venue: Venue): void {
  const week = { tool: "dmwork_search", args: { since: "7 days ago", compact: true } };
  model.when(SLOW, async ({ results }) => {
    if (results.length === 0) return week;
    await eventually("the progress line", () => /搜索|Searching/.test(venue.progress() ?? ""));
    return "Done. Nothing needs you.";
  });
  const options = [{ label: "English" }, { label: "中文" }];
  const questions = [{ id: "language", header: "Language", question: "Which one shall I write in?", options }];
  model.when(UNCLEAR, ({ results: [answer] }) =>
    answer === undefined
      ? { tool: "ask_user", args: { questions } }
      : `Drafting it in ${/Language: (\p{L}+)/u.exec(answer)?.[1]}`,
  );
  const create = { tool: "dmwork_schedule", args: { action: "create", at: "in 10 seconds", prompt: DIGEST } };
  model.when(SCHEDULING, ({ results }) => (results.length === 0 ? create : "Will do."));
  model.when(DIGEST, ({ results: [found] }) =>
    found === undefined ? week : retell(resultSchema.parse(JSON.parse(found))),
  );
}

/** Holds these parts and prints them. Ann leaves Architecture in the last. Gives what went wrong. */
export async function converseSlowly(
  venue: Venue,
  model: ScriptedModel,
  print: (line: string) => void,
): Promise<string[]> {
  const say = printerOf(print);
  script(model, venue);

  say("Ann (DM)", SLOW);
  const slowAnswer = venue.ask("Ann", DM, SLOW);
  say("Pip", await eventually("the progress line", () => /.*(?:搜索|Searching).*/.exec(venue.progress() ?? "")?.[0]));
  say("Pip", `${await slowAnswer}\n`);

  say("Ann (General)", UNCLEAR);
  say("Pip", (await venue.ask("Ann", "General", UNCLEAR)).replaceAll("\n\n", "\n"));
  venue.press("Bob", "English");
  venue.press("Ann", "中文");
  print("  * Bob presses English, and then Ann presses 中文.");
  const draft = await venue.next("Ann", "General");
  say("Pip", `${draft}\n`);

  say("Ann (DM)", SCHEDULING);
  say("Pip", (await venue.ask("Ann", DM, SCHEDULING)).replaceAll("```\n", "").replace("\n```", ""));
  await venue.remove("Ann", "Architecture");
  print("  * Olga removes Ann from Architecture.");
  const digest = await venue.next("Ann", DM);
  say("Pip", `${digest}\n`);

  return [
    ...(draft.endsWith("中文") ? [] : ["Only Ann's press should count."]),
    ...(digest.includes("[General]") && !digest.includes("Architecture")
      ? []
      : ["The digest should have General alone."]),
  ];
}
