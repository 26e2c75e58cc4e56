import { readFileSync } from "node:fs";
import { join } from "node:path";
import { micromark } from "micromark";
import { gfm } from "micromark-extension-gfm";
import { actions } from "../../../src/plugin/agent/actions.ts";
import { createTools } from "../../../src/plugin/agent/tools.ts";
import { buttonsOf, shownIn } from "../cards/frames.ts";
import { cfg, fake, mention, start, stateDir, WAIT } from "../running.ts";

// Whole turns of the plugin, with a function in the model's place.

const scripts = new Map();

function toolsOf({ ctxPayload, route, delivery }) {
  const { sessionKey } = route;
  const [requesterSenderId, to] = [ctxPayload.sender.id, ctxPayload.reply.to];
  const context = { messageChannel: "dmwork", agentAccountId: "default", deliveryContext: { to } };
  const tools = createTools({ ...context, config: cfg, requesterSenderId, sessionKey });
  const parsed = ({ content }) => JSON.parse(content[0].text);
  const tool = (name) => async (args) => parsed(await tools.find((it) => it.name === name).execute("id", args));
  const toolContext = { currentChannelProvider: "dmwork", currentChannelId: to };
  const action = { cfg, sessionKey, requesterSenderId, requesterAccountId: "default", toolContext };
  return {
    prompt: ctxPayload.message.bodyForAgent,
    sessionKey,
    read: tool("dmwork_read"),
    search: tool("dmwork_search"),
    manage: tool("dmwork_management"),
    schedule: tool("dmwork_schedule"),
    send: async (params) => parsed(await actions.handleAction({ ...action, action: "send", params })),
    answer: (payload) => delivery.deliver(typeof payload === "string" ? { text: payload } : payload),
  };
}

export function startWithModel(settings = {}) {
  scripts.clear();
  return start({ locale: "en", progressAfterMs: 0, ...settings }, async (turn) => {
    const cue = [...scripts.keys()].find((it) => turn.ctxPayload.message.rawBody.includes(it));
    const script = scripts.get(cue);
    scripts.delete(cue);
    await script?.(toolsOf(turn), turn);
  });
}

/** Resolves to what the model gives in the turn whose text has the cue. */
export function whenAsked(cue, model) {
  return new Promise((resolve, reject) => scripts.set(cue, (...given) => model(...given).then(resolve, reject)));
}

let count = 0;

/** Someone asks the bot, in a group or with `"dm"` in private. */
export function turn(person, where, model, text = "what did I miss?", extras = {}) {
  const cue = `(${++count})`;
  const outcome = whenAsked(cue, model);
  const mentions = where === "dm" ? {} : { mention: { uids: ["bot_a"] } };
  const content = `${where === "dm" ? "" : "@bot_a "}${cue} ${text}`;
  fake.post(person, where === "dm" ? "user:bot_a" : where, { type: 1, content, ...mentions, ...extras });
  return outcome;
}

export const isQuestion = ({ payload }) => /Reply 1 or "yes"|回复 1 或/.test(shownIn(payload) ?? "");
export const questions = () => fake.sent.filter(isQuestion);
export const nextQuestion = () => fake.waitForSent(isQuestion, WAIT);
const placeOf = ({ target }) => (target.startsWith("user:") ? "user:bot_a" : target);
export const type = (person, question, text) => fake.post(person, placeOf(question), text);
export const quoting = (person, question, content) =>
  type(person, question, { type: 1, content, reply: { message_id: question.message_id } });
export const press = (person, question, at = 0) => fake.press(person, question, buttonsOf(question.payload)[at].id);
export const sentTo = (target) => fake.sent.filter((it) => it.target === target).map(({ payload }) => shownIn(payload));

/** Resolves once the plugin has taken in all that was posted in a group before. */
export async function heardAll(where) {
  const { message_id } = mention("olga", where, "ping");
  await fake.waitForRequest(({ body }) => body?.message_ids?.includes(message_id), WAIT);
}

export const audit = () =>
  readFileSync(join(stateDir, "dmwork/default/audit.jsonl"), "utf8")
    .trim()
    .split("\n")
    .map((line) => JSON.parse(line))
    .map(({ action, requester, target, code }) => `${action} ${requester} ${target} ${code}`);

/** The addresses that an app with the web app's parser would load for this text. */
export const imagesIn = (text) =>
  [...micromark(text, { extensions: [gfm()] }).matchAll(/<img src="([^"]*)"/g)].map(([, address]) => address);
