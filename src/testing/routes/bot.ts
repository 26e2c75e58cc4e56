import { refuse } from "../refusals.ts";
import { DONE, required, type Routes } from "./route.ts";

export const botRoutes = {
  register({ backend, bot, apiUrl }) {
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
    };
  },

  heartbeat: () => DONE,

  getUser({ world, query, apiUrl }) {
    // Only a prefix of digits is taken for a space, though real space ids are hex.
    const user = world.users.get(required(query["uid"], "uid").replace(/^s\d+_/, ""));
    if (!user) return world.generation === "older" ? refuse("user_not_found", 404) : refuse("query_failed", 500);
    return { avatar: `${apiUrl}/users/${user.uid}/avatar`, name: user.name, uid: user.uid };
  },
} satisfies Partial<Routes>;
