import { buffer } from "node:stream/consumers";
import { serve } from "../../harness/loopback.ts";
import { FakeDmwork } from "../../src/testing/index.ts";
import { ANN_EVERY, type ApiOptions, type ApiReport, MEMBERS, peopleIn, TOKEN, uidOf } from "../world.ts";
import { announce, serverOptions } from "./process.ts";

const HISTORY = 500;
const TEXT = "部署方案已经确认，周四上线。The rollout plan is agreed, and we ship on Thursday after the review.";

const { groups, latencyMs, limited = false, canned = false } = serverOptions<ApiOptions>();
const fake = new FakeDmwork({ rateLimits: limited ? {} : false });
const rosters = Array.from({ length: groups }, (_, group) => peopleIn(group, groups).slice(2).map(uidOf));
for (const uid of new Set(["ann", "bob", ...rosters.flat()])) fake.addPerson(uid);
fake.addBot("bot_a", { owner: "bob", friends: ["ann"], token: TOKEN });
for (const [group, people] of rosters.entries()) {
  fake.addGroup(`g${group}`, { members: [group % ANN_EVERY === 0 ? "ann" : "bob", "bot_a", ...people], silent: true });
}
for (let at = 0; at < HISTORY; at++) {
  fake.post(rosters[0]?.[at % (MEMBERS - 2)] ?? "ann", "group:g0", `${at} ${TEXT}`, { silent: true });
}
if (latencyMs > 0) fake.fault("*", { kind: "delay", ms: latencyMs });

async function serveCanned(): Promise<string> {
  const answers = new Map<string, Promise<Buffer>>();
  const { url } = await serve((request, response) => {
    void buffer(request).then(async (body) => {
      const { url: path = "", method } = request;
      const ask = async (): Promise<Buffer> => {
        const init = { method, headers: { authorization: `Bearer ${TOKEN}` }, body: method === "GET" ? null : body };
        return Buffer.from(await (await fake.fetch(fake.apiUrl + path, init)).arrayBuffer());
      };
      if (!answers.has(path)) answers.set(path, ask());
      response.setHeader("content-type", "application/json").end(await answers.get(path));
    });
  });
  return url;
}

announce(canned ? await serveCanned() : (await fake.listen()).apiUrl, (): ApiReport => {
  const memberLists = fake.requestsTo("listGroupMembers").length;
  const tooManyRequests = fake.requests.filter(({ status }) => status === 429).length;
  fake.clearRecords();
  // Refills the buckets.
  fake.setRateLimits({});
  return { memberLists, tooManyRequests };
});
