import { FakeDmwork } from "../../src/testing/index.ts";

const SIDE_SPACE = "3b2bc99c65eb4e8ebd5adc9bd1241401";
const ARCHITECTURE = "ac52fbf160a14228a888dfe920756fa5";
const BOARD = "93edd6b7d2c24b95bd254731e252e1fe";
const TALK = "76de18630ca243d495d40c03f0bf04af";
const ROLES = "ad8db8dcfbe647eabaf6046826c11456";
const DISBANDED = "f2ac799b19854c5cbac5a1d801f03fa9";
const MADE_BY_PIP = "09e55360af37488da2895049dc6cd241";
const HIDDEN = "95ea0b4851424f50859623e18698aa2f";
const CLOSED = "e58cf0fce15b4304a17c9670f91e38c6";
const EVENTFUL = "2f22689483f54a34aa95e607793c0436";
const SEARCHED = "69476be2a8964cab93957d2b046e9cd4";
const STORAGE = `${ARCHITECTURE}____2134465093088317440`;
const DELETED = `${ARCHITECTURE}____2134465095613288448`;
const SIDE_TALK = `${TALK}____2134465640377880576`;
const BY_ANN = `${MADE_BY_PIP}____2134465392427405312`;
const TEAM = ["olga", "ann", "bob", "bot_a"];

const CARD = { type: 17, card_version: "1.5", profile: "octo/v1", card: { type: "AdaptiveCard" } };

function recordedWorld(area) {
  const fake = new FakeDmwork();
  for (const uid of ["olga", "ann", "bob", "zed"]) fake.addPerson(uid);
  fake.addPerson("m1", { spaces: [] });
  fake.addBot("bot_a", { name: "Pip", owner: "olga", token: "bf_TOKEN_A", friends: ["ann", "bob"] });
  fake.addBot("bot_b", { name: "Quill", owner: "olga", token: "bf_TOKEN_B" });
  fake.addBot("bot_c", { name: "Tock", owner: "olga", token: "bf_TOKEN_C" });
  fake.addSpace(SIDE_SPACE, ["olga", "ann", "bot_a"]);
  fake.addGroup(ARCHITECTURE, { name: "Architecture", members: TEAM });
  fake.addGroup(BOARD, { name: "Board", members: ["olga", "bot_b"] });
  fake.addGroup(TALK, { name: "Talk", members: TEAM });
  fake.addThread(SIDE_TALK, { by: "ann" });
  fake.addThread(STORAGE, { name: "Storage", by: "ann", silent: true });
  fake.addThread(DELETED, { silent: true });
  fake.post("ann", `group:${DELETED}`, "soon gone");
  fake.deleteThread(DELETED);
  fake.addGroup(ROLES, { members: [...TEAM, "bot_b"], managers: ["ann"] });
  if (area !== "groups") {
    fake.addGroup(MADE_BY_PIP, { members: ["ann", "bob"], botAdmins: ["bot_a"] });
    addDisbanded(fake);
  }
  return fake;
}

function addDisbanded(fake) {
  fake.addGroup(DISBANDED, { members: ["olga", "ann", "bot_c"] });
  fake.post("ann", `group:${DISBANDED}`, "last words");
  fake.disband(DISBANDED);
}

/** A fake in the state in which an area was recorded, and what changed before each named exchange. */
export function recordedSituation(area) {
  const indexed = [];
  const fake = recordedWorld(area);
  const asPip = (method, path, body, headers = {}) =>
    fake.fetch(`${fake.apiUrl}/v1/bot${path}`, {
      method,
      body: JSON.stringify(body),
      headers: { authorization: "Bearer bf_TOKEN_A", ...headers },
    });
  const sendAsPip = async (channel_id, channel_type, payload, headers) => {
    await asPip("POST", "/sendMessage", { channel_id, channel_type, payload }, headers);
    return fake.sent.at(-1).message_id;
  };
  const text = (content) => ({ type: 1, content });
  const backendDown = () => {
    fake.setBackendDown(true);
    return () => fake.setBackendDown(false);
  };
  const useUp = async (scope, burst, seconds, path) => {
    fake.setRateLimits(false);
    fake.setRateLimits({ [scope]: { burst, perSecond: 1 / seconds } });
    await Promise.all(Array.from({ length: burst }, () => asPip("POST", path, {})));
  };

  const arrangements = {
    errors: {
      "success carries rate headers": () => fake.setRateLimits({}),
      "rate limit per bot": () => useUp("bot", 2, 10, "/messages/_search"),
      "rate limit per address": () => useUp("address", 3, 5, "/heartbeat"),
      "rate limit on search": () => useUp("search", 1, 1, "/messages/_search"),
    },
    register: { "backend down": backendDown },
    groups: {
      "mention_pref on": () => fake.setMentionPreference(ARCHITECTURE, { noMention: true }),
      resolve: () => {
        for (const age of ["Open", "Closed"]) fake.addGroup(age, { name: `${age} history`, members: TEAM });
      },
      "list with a disbanded group": () => addDisbanded(fake),
    },
    members: {
      remove: () => fake.setBotAdmin(ROLES, "bot_a"),
      "list with a blacklisted member": () => fake.blacklist(ROLES, "bob"),
      "bot was removed": () => fake.removeMember(ROLES, "bot_a"),
    },
    md: {
      "write without content": () => fake.setMd(MADE_BY_PIP, "second"),
      "read after deletion": () => ["fourth", ""].forEach((content) => fake.setMd(MADE_BY_PIP, content)),
    },
    send: {
      "blacklisted bot": () => fake.blacklist(ROLES, "bot_b"),
      "backend down": backendDown,
      edit: async (aliases) => aliases.set("2134466361391222784", await sendAsPip(TALK, 2, text("first"))),
      "edit a message of another": (aliases) =>
        aliases.set("2134466528496488448", fake.post("ann", `group:${TALK}`, "mine").message_id),
      "edit a DM": async (aliases) => aliases.set("2134466528639094784", await sendAsPip("ann", 1, text("first"))),
      card: () => fake.setFeatures({ cards: true }),
    },
    sync: {
      "newest 3, mode 0": () => {
        for (let seq = 2; seq <= 10; seq++) fake.post(seq % 2 ? "ann" : "bob", `group:${ARCHITECTURE}`, `${seq}`);
      },
      "DM across two spaces": async () => {
        for (const space of [fake.spaceId, SIDE_SPACE, undefined]) fake.post("ann", "user:bot_a", "said", { space });
        await sendAsPip("ann", 1, { ...text("reply"), space_id: SIDE_SPACE });
        await sendAsPip("ann", 1, text("reply"), { "x-space-id": SIDE_SPACE });
      },
      thread: () => ["ann", "bob"].forEach((from) => fake.post(from, `group:${STORAGE}`, "in the thread")),
      "recalled, edited, deleted, restricted and expired": () => {
        fake.addGroup(HIDDEN, { members: TEAM });
        const post = (content, options) => fake.post("ann", `group:${HIDDEN}`, content, options);
        fake.recall(post("this will be recalled"));
        fake.editMessage(post("this will be edited"));
        fake.deleteMessage(post("this will be deleted for all"));
        post("bob deletes this for himself");
        post({ ...text("for olga only"), visibles: ["olga"] });
        post("expires in one second", { expire: 1 });
      },
      "history from before joining, setting off": () => {
        fake.addGroup(CLOSED, { members: ["olga", "ann"] });
        fake.post("ann", `group:${CLOSED}`, "before");
        fake.addMember(CLOSED, ["bob", "bot_a"]);
        fake.post("ann", `group:${CLOSED}`, "after");
      },
      "bot was removed": () => fake.removeMember(ROLES, "bot_a"),
      "DM after unfriending": async () => {
        fake.post("bob", "user:bot_a", "hello");
        await sendAsPip("bob", 1, text("hello"));
      },
      "system notices": () => {
        const post = (content) => fake.post("ann", `group:${EVENTFUL}`, content);
        fake.addGroup(EVENTFUL, { members: ["olga", "ann", "bot_a"] });
        fake.addMember(EVENTFUL, ["bob", "zed"]);
        fake.removeMember(EVENTFUL, "zed");
        fake.removeMember(EVENTFUL, "bob", { by: "bob" });
        fake.updateGroup(EVENTFUL, { name: "Events 2" });
        for (const content of ["# Rules", ""]) fake.setMd(EVENTFUL, content);
        fake.addThread(`${EVENTFUL}____1`, { by: "ann" });
        fake.recall(post("to recall"));
        fake.editMessage(post("to edit"));
        fake.deleteMessage(post("to delete"));
        fake.clearHistory(EVENTFUL);
        fake.removeMember(EVENTFUL, "bot_a");
        post("while Pip is out");
        fake.addMember(EVENTFUL, "bot_a");
        fake.disband(EVENTFUL);
      },
      "backend down": backendDown,
      "odd payloads": async () => {
        const post = (content) => fake.post("ann", `group:${TALK}`, content);
        while (post("filler").message_seq < 11);
        post({ ...text("for olga only"), visibles: ["olga"] });
        fake.postRaw("ann", `group:${TALK}`, "not json");
        post("with a topic");
        post("with the stream bit");
        await sendAsPip(TALK, 2, text("my own words"));
        post({ ...text("GROUP.md deleted"), event: { type: "group_md_deleted", version: 99, updated_by: "olga" } });
        fake.imitateCommand("ann", `group:${TALK}`, "messageRevoke", { message_id: "1" });
      },
    },
    events: {
      "after being offline": async (aliases) => {
        const post = (to, content, mention) => fake.post("ann", `group:${to}`, content, { mention });
        fake.post("ann", "user:bot_a", "DM while offline", { space: fake.spaceId });
        post(TALK, "plain");
        post(TALK, "@Pip by uids", ["bot_a"]);
        post(TALK, "@Pip by entities", { entities: [{ uid: "bot_a", offset: 0, length: 4 }] });
        post(TALK, "@all", { all: 1 });
        post(TALK, "@ais", { ais: 1 });
        post(SIDE_TALK, "@Pip in a thread", ["bot_a"]);
        post(SIDE_TALK, "@ais in a thread", { ais: 1 });
        post(TALK, "@bot_a by uid in the text");
        fake.post("olga", `group:${BOARD}`, "@Pip from a group it is not in", { mention: ["bot_a"] });
        fake.setMd(TALK, "# Rules");
        fake.addMember(TALK, "zed");
        await sendAsPip("ann", 1, text("its own DM"));
        const { results } = await (await asPip("POST", "/events", {})).json();
        aliases.set("1000028", results[0].event_id).set("1000029", results[1].event_id);
      },
      "bot added to a group": () => {
        fake.addGroup(CLOSED, { members: ["olga"] });
        fake.addMember(CLOSED, "bot_b");
      },
    },
    threads: {
      list: (aliases) => {
        fake.addThread(BY_ANN, { name: "By Ann", by: "ann" });
        fake.post("ann", `group:${MADE_BY_PIP}____${aliases.get("2134465392314159104")}`, "hello thread");
      },
      "list with only archived and deleted threads": () => fake.archiveThread(BY_ANN),
    },
    voice: { "read when empty": () => fake.setFeatures({ speech: true }) },
    extras: {
      "obo grant": () => fake.grantPersona("olga", { bot: "bot_b", prompt: "Be brief." }),
      secret: () => fake.addSecret("olga", "demo", "placeholder-value"),
      "card profile, cards on": () => fake.setFeatures({ cards: true }),
      "clear card revisions": async (aliases) => {
        const message_id = await sendAsPip(TALK, 2, CARD);
        await asPip("POST", "/message/edit", {
          channel_id: TALK,
          channel_type: 2,
          message_id,
          content_edit: JSON.stringify(CARD),
        });
        aliases.set("2134466770952425472", message_id);
      },
    },
    search: {
      hits: () => {
        fake.setRateLimits({ search: false });
        fake.setFeatures({ search: "on" });
        fake.addGroup(SEARCHED, { members: TEAM });
        const post = (content) => indexed[indexed.push(fake.post("ann", `group:${SEARCHED}`, content)) - 1];
        post("kafka is the plan");
        fake.recall(post("kafka, recalled"));
        post({ ...text("kafka for olga"), visibles: ["olga"] });
        fake.editMessage(post("kafka, edited later"));
        post("kafka it is");
      },
      // From here on, the recorded index offered nothing.
      "no hits": () => indexed.forEach((message) => fake.deleteMessage(message)),
      "index unreachable": () => fake.setFeatures({ search: "down" }),
    },
  };
  return { fake, arrange: arrangements[area] ?? {} };
}
