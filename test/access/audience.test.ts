import { describe, expect, test } from "vitest";
import { codeOf, dataOf, open, sample, textsOf } from "../recall/harness.ts";

describe.each([{ botId: "bot_a" }, {}])(
  "with an audience of everyone and %j, someone else's bot in the room",
  (options) => {
    function room() {
      const fake = sample();
      fake.addBot("bob_bot", { owner: "bob" });
      fake.addGroup("room", { members: ["olga", "ann", "bot_a", "bob_bot"] });
      const { recall } = open(fake, { audience: "everyone", ...options });
      return { fake, recall, asker: { requester: "ann", origin: "group:room" } };
    }

    test("must be able to read a source like anyone else", async () => {
      const { fake, recall, asker } = room();
      const codes = async () =>
        [
          await recall.read({ ...asker, target: "group:g1" }),
          await recall.search({ ...asker, target: "group:g1", query: "Kafka" }),
          await recall.manage(asker, { action: "group-members", groupId: "g1" }),
        ].map(codeOf);
      expect(await codes()).toEqual(["audience", "audience", "audience"]);
      expect(dataOf(await recall.search(asker)).sharedGroups.map(({ groupNo }) => groupNo)).toEqual(["room"]);
      fake.addMember("g1", "bob_bot");
      expect(await codes()).toEqual(["ok", "ok", "ok"]);
    });

    test("keeps her private chat out, where the bot itself does not", async () => {
      const { fake, recall, asker } = room();
      fake.removeMember("room", "olga", { by: "ann" });
      const read = async () => codeOf(await recall.read({ ...asker, target: "me" }));
      expect(await read()).toBe("audience");
      fake.removeMember("room", "bob_bot");
      expect(await read()).toBe("ok");
    });

    test("hides a message that is addressed to the people alone", async () => {
      const { fake, recall, asker } = room();
      fake.post("olga", "group:room", { type: 1, content: "people only", visibles: ["olga", "ann"] });
      expect(textsOf(await recall.read({ ...asker, target: "group:room" }))).not.toContain("people only");
    });
  },
);
