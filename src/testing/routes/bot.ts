import { z } from "zod";
import { refuse } from "../refusals.ts";
import { isApp, isAvatar } from "../world.ts";
import { bodyOf, DONE, orZero, required, type Routes, text } from "./route.ts";

const commandMenu = z.object({ commands: orZero(z.array(z.object({ command: text, description: text })), []) });

export const botRoutes = {
  register({ world, backend, bot, apiUrl }) {
    if (backend.isDown) refuse("im_token_failed");
    backend.emit("register", bot.uid);
    return {
      robot_id: bot.uid,
      name: bot.name,
      im_token: bot.token,
      ws_url: apiUrl.replace(/^http/, "ws"),
      api_url: apiUrl,
      owner_uid: bot.owner,
      owner_channel_id: bot.owner,
      ...(world.isLater && { bot_type: isAvatar(bot) ? "avatar" : isApp(bot) ? "app_bot" : "user_bot" }),
    };
  },

  heartbeat: () => DONE,

  setCommands(call) {
    bodyOf(call, commandMenu);
    return DONE;
  },

  getPersonaGrant({ bot }) {
    const { grantor, prompt } = bot.persona ?? refuse("obo_grant_not_found", 404);
    return { grantor_uid: grantor, persona_prompt: prompt, active: true, global_enabled: true };
  },

  listOwnerGrants({ world, bot, query }) {
    if (isApp(bot) || !world.spaces.get(required(query["space_id"], "space_id"))?.has(bot.uid))
      refuse("auth_failed", 401);
    if (bot.persona?.grantor !== bot.owner) return [];
    return [
      { grantor_uid: bot.owner, grant_state: "ACTIVE", global_enabled: true, scopes: ["ALL"], policy_version: 1 },
    ];
  },

  resolveSecret({ world, bot, json }) {
    if (isApp(bot)) refuse("usersecret.unauthorized", 401);
    const query = z.object({ query: text }).safeParse(json).data?.query.trim().toLowerCase();
    if (!query) refuse("usersecret.request_invalid");
    const secrets = world.secrets.filter(({ owner }) => owner === bot.owner);
    const exact = secrets.find(({ id, name }) => id === query || name.toLowerCase() === query);
    if (exact) return { secret_id: exact.id, value: exact.value };
    const candidates = secrets
      .filter(({ name }) => name.toLowerCase().includes(query))
      .map(({ id, name }) => ({ secret_id: id, display_name: name }));
    return candidates.length > 0
      ? refuse("usersecret.ambiguous", 422, { candidates })
      : refuse("usersecret.not_found", 404);
  },
} satisfies Partial<Routes>;
