import type { OpenClawConfig, OpenClawPluginApi } from "openclaw/plugin-sdk/channel-core";
import { audit, type AuditFlags } from "./audit.ts";
import type { DoctorFlags } from "./doctor.ts";
import { explain, type ExplainFlags } from "./explain.ts";
import { askGateway, withTokens } from "./gateway.ts";
import { guarded } from "./run.ts";
import { type ScheduleFlags, schedules } from "./schedules.ts";
import { type IndexFlags, searchIndex } from "./search-index.ts";
import { search, type SearchFlags } from "./search.ts";
import { Exit, type Terminal } from "./terminal.ts";

type Command = Parameters<Parameters<OpenClawPluginApi["registerCli"]>[0]>[0]["program"];

function action<Flags extends { json?: boolean }>(
  command: (flags: Flags, terminal: Terminal) => Promise<Exit>,
): (flags: Flags) => Promise<void> {
  return async (flags) => {
    let written = Promise.resolve();
    const terminal: Terminal = {
      // The host may end the process as soon as this returns, which would cut a long answer short in a pipe.
      out: (text) => void (written = new Promise((resolve) => process.stdout.write(text, () => resolve()))),
      err: (text) => void process.stderr.write(text),
      interactive: process.stderr.isTTY,
    };
    process.exitCode = await guarded(flags, terminal, () => command(flags, terminal));
    await written;
  };
}

function collect(value: string, earlier: string[] = []): string[] {
  return [...earlier, value];
}

export function addCommands(root: Command, config: OpenClawConfig): void {
  const add = (name: string, description: string, whose: string): Command =>
    root
      .command(name)
      .description(description)
      .option("--account <id>", `Default: ${whose}`)
      .option("--json", "Print JSON")
      // Commander exits with 1 on wrong use, but our commands use 1 for "denied" or "a fault was found".
      .exitOverride((error) => {
        throw Object.assign(error, { exitCode: error.exitCode && Exit.WRONG_USE });
      });

  // A list from the disk is wanted even if no token can be had. It then has ids, and says why.
  const forNames = (): Promise<OpenClawConfig> => withTokens(config).catch(() => config);

  add("doctor", "Check the server, the token, the socket and risky settings", "every account")
    .option("--strict", "Fail on warnings too")
    .action(
      action<DoctorFlags>(async (flags, terminal) => {
        // Its checks load much of the host, which the other commands have no use for.
        const { doctor } = await import("./doctor.ts");
        return doctor(await withTokens(config), flags, terminal, askGateway);
      }),
    );

  add("audit", "List who read or changed what outside their own conversation", "every account")
    .option("--requester <person>", "A name, a uid, operator or unknown")
    .option("--target <conversation>", "A name, user:<uid> or group:<id>. A group includes its threads")
    .option("--result <result>", "allowed, denied, or a code such as not_member")
    .option("--since <date>", 'Such as 2026-01-31, yesterday or "3 days ago"')
    .option("--until <date>", "Up to the end of this date")
    .option("--limit <count>", "How many of the newest records to show, or all (default 100)")
    .action(action<AuditFlags>(async (flags, terminal) => audit(await forNames(), flags, terminal)));

  add("explain", "Say which access rule decides a read, and why", "the default account")
    .option("--target <conversation>", "What is to be read: a name, me, user:<uid> or group:<id>")
    .option("--requester <person>", "Who asks, by name or uid. Default: nobody, as in a scheduled job")
    .option("--operator", "Ask as the operator")
    .option("--origin <conversation>", "Where they ask. Default: their own DM")
    .action(action<ExplainFlags>(async (flags, terminal) => explain(await withTokens(config), flags, terminal)));

  add("search", "Find, count or survey the messages in the bot's groups", "the default account")
    .option("--question <sentence>", "Rank messages by how likely they are to answer this")
    .option("--query <words>", "Find messages that have all of these words")
    .option("--also <wording>", "Another wording of the question or the query. Up to three", collect)
    .option(
      "--target <conversation>",
      "A name, group:<id> or user:<uid>. Repeat it for more. Default: every group",
      collect,
    )
    .option("--exclude <conversation>", "Leave this conversation out. Repeat it for more", collect)
    .option("--from <person>", "The sender's name or uid")
    .option("--has <content>", "file, image or link. Repeat it for any of several", collect)
    .option("--overview", "Show each conversation's count and main discussions")
    .option("--unanswered", "List the questions that seem to have no answer")
    .option("--count-by <key>", "Count by day, week, month, from or conversation")
    .option("--discussion <seq>", "Show the discussion that this message of --target belongs to")
    .option("--compact <form>", "lines, for up to 300 messages with a line each")
    .option("--since <date>", 'Such as 2026-01-31, yesterday or "3 days ago"')
    .option("--until <date>", "Up to the end of this date")
    .option("--limit <count>", "How many messages (default 20, at most 50)")
    .option("--cursor <cursor>", "From the previous page")
    .action(action<SearchFlags>(async (flags, terminal) => search(await withTokens(config), flags, terminal)));

  add("schedules", "List people's reminders, digests and watches, or cancel one", "every account")
    .option("--cancel <id>", "Cancel this schedule")
    .action(
      action<ScheduleFlags>(async (flags, terminal) =>
        schedules(await (flags.cancel === undefined ? forNames() : withTokens(config)), flags, terminal),
      ),
    );

  add("index", "Show the search index's coverage and size, rebuild it or purge it", "every account")
    .option("--rebuild", "Empty it and fetch all history again")
    .option("--purge", "Take every message off the disk")
    .action(action<IndexFlags>(async (flags, terminal) => searchIndex(await withTokens(config), flags, terminal)));
}
