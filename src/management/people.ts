import { MAX_FOUND } from "../directory/spaces.ts";
import { MAX_NAME_LENGTH } from "../util/text.ts";
import type { Handler } from "./action.ts";
import { optionalText } from "./arguments.ts";
import { id, listed, name, quoted } from "./output.ts";
import { searchableSpaces } from "./spaces.ts";

const MORE_MATCH = {
  zh: "匹配的人太多，只显示了一部分；请用更长的 keyword",
  en: "More people match than the server lists. Use a longer keyword.",
};

export const peopleActions = {
  async "search-members"(action) {
    const keyword = optionalText(action.args, ["keyword", "name", "content", "message"], MAX_NAME_LENGTH)?.trim() ?? "";
    const spaces = await searchableSpaces(action);
    const lists = await Promise.all(
      spaces.map((space) => action.directory.spaces.find(space, keyword, action.options.signal)),
    );
    const found = new Map(
      lists.flat().map((it) => [it.uid, { uid: id(it.uid), name: name(it.name), robot: it.robot }]),
    );
    const note = MORE_MATCH[action.call.locale];
    return quoted(action, {
      ...listed(action, "members", [...found.values()]),
      ...(lists.some((list) => list.length >= MAX_FOUND) && { truncated: true, note }),
    });
  },
} satisfies Record<string, Handler>;
