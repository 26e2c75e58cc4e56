// A group's stand-up: /standup calls the members, each answers "done: …" or presses Skip, and /notes posts the answers.
import { type AdaptiveCard, DmworkBot } from "dmwork-bot";

const { DMWORK_API_URL: apiUrl = "", DMWORK_BOT_TOKEN: botToken = "" } = process.env;
const bot = new DmworkBot({ apiUrl, botToken });
/** For each conversation, a line for each person. */
const notes = new Map<string, Map<string, string>>();

const card: AdaptiveCard = {
  body: [{ type: "TextBlock", text: "Nothing to report?" }],
  actions: ["away", "busy"].map((why) => ({ type: "Action.Submit", id: `skip:${why}`, title: `Skip, I am ${why}` })),
  // A default server has cards off.
  fallbackText: 'With nothing to report, write "done: nothing".',
};

bot.command("standup", async ({ message, reply }) => {
  if (!message.target.startsWith("group:")) return reply("A stand-up needs a group.");
  const [groupNo = ""] = message.channel_id.split("____");
  const people = (await bot.client.groups.members(groupNo)).filter(({ robot }) => !robot);
  notes.set(message.target, new Map());
  return reply({ text: 'Stand-up! Mention me with "done: …".', mentions: people.map(({ uid }) => uid), card });
});

bot.message(/^done\s*:\s*(.+)/is, ({ message, sender, match, reply }) => {
  const lines = notes.get(message.target)?.set(sender.uid, `${sender.name}: ${match[1]}`);
  return reply({ text: lines ? "Noted." : "Start with /standup.", mentions: [sender.uid] });
});

bot.press(/^skip:(\w+)$/, ({ press, sender, match, reply }) => {
  const lines = notes.get(press.target)?.set(sender.uid, `${sender.name} is ${match[1]}.`);
  return reply({ text: lines ? "Skipped." : "Start with /standup.", mentions: [sender.uid] });
});

bot.command("notes", ({ message, reply }) => {
  const lines = [...(notes.get(message.target)?.values() ?? [])];
  return reply(lines.length > 0 ? { file: { name: "stand-up.txt", data: lines.join("\n") } } : "Nobody has answered.");
});

await bot.start();
