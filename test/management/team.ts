import { FakeDmwork, type FakeOptions } from "../../src/testing/index.ts";
import { open, type Options } from "../recall/harness.ts";

export const CARA = { requester: "cara", origin: "user:cara" };
export const MAX = { requester: "max", origin: "user:max" };

/**
 * Group g1: cara made it, max and mia manage it, tom made its thread t1, ann and pat are plain members, and the bot is
 * an admin that made thread t2. The bot's owner olga and bob are outside it.
 */
export function team(options: Options = {}, fakeOptions: FakeOptions = {}) {
  const fake = new FakeDmwork({ rateLimits: false, features: { speech: true }, ...fakeOptions });
  for (const uid of ["olga", "cara", "max", "mia", "tom", "ann", "pat", "bob", "newcomer"]) fake.addPerson(uid);
  fake.addBot("bot_a", { owner: "olga" });
  const members = ["cara", "tom", "ann", "pat"];
  fake.addGroup("g1", { name: "Plans", members, managers: ["max", "mia"], botAdmins: ["bot_a"] });
  fake.addGroup("g2", { name: "General", members: ["olga", "ann", "bob", "bot_a"] });
  fake.addThread("g1____t1", { name: "Storage", by: "tom" });
  fake.addThread("g1____t2", { name: "Notes", by: "bot_a" });
  const opened = open(fake, options);
  return {
    ...opened,
    fake,
    ask: (...args) => opened.recall.manage(...args),
    changes: () => fake.requests.filter(({ method, operation }) => method !== "GET" && operation !== "syncMessages"),
  };
}
