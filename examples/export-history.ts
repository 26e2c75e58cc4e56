// Prints a conversation's raw log as JSON lines, newest first: node export-history.ts group:g1 > g1.jsonl
import { DmworkClient } from "dmwork-bot";

const { DMWORK_API_URL: apiUrl = "", DMWORK_BOT_TOKEN: botToken = "" } = process.env;
const client = new DmworkClient({ apiUrl, botToken });

for await (const { message_id, message_seq, timestamp, from_uid, payload } of client.history(process.argv[2] ?? "")) {
  const time = new Date(timestamp * 1000).toISOString();
  console.log(JSON.stringify({ message_id, message_seq, time, from_uid, payload }));
}
