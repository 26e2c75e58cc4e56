import { MAX_NAME_LENGTH } from "../../client/text.ts";
import { MAX_FOUND } from "../spaces.ts";
import { optionalText } from "./arguments.ts";
import { id, listed, name, quoted } from "./output.ts";
import { searchableSpaces } from "./spaces.ts";
import type { Action } from "./task.ts";

const MORE_MATCH = {
  zh: "匹配的人太多，只显示了一部分；请用更长的 keyword",
  en: "More people match than the server lists. Use a longer keyword.",
};

export const peopleActions = {
  async "search-members"(task) {
    const keyword = optionalText(task.args, ["keyword", "name", "content", "message"], MAX_NAME_LENGTH)?.trim() ?? "";
    const spaces = await searchableSpaces(task);
    const lists = await Promise.all(
      spaces.map((space) => task.call.context.spaces.find(space, keyword, task.options.signal)),
    );
    const found = new Map(
      lists.flat().map((it) => [it.uid, { uid: id(it.uid), name: name(it.name), robot: it.robot }]),
    );
    const note = MORE_MATCH[task.call.context.settings.locale];
    return quoted(task, {
      ...listed(task, "members", [...found.values()]),
      ...(lists.some((list) => list.length >= MAX_FOUND) && { truncated: true, note }),
    });
  },
} satisfies Record<string, Action>;
