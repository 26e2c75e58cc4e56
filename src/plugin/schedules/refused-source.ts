import { asCode } from "../../chat/markdown.ts";
import { isOutOfReach } from "../../client/errors.ts";
import { type Channel, dmChannel, groupOf, parseTarget } from "../../client/target.ts";
import type { Phrase } from "../../recall/options.ts";
import type { Bot } from "../bot.ts";
import { post } from "../outbound/post.ts";

export const NOT_A_SOURCE: Phrase = {
  zh: "这个定时任务只能读取本群所有人都能看到的会话，以及创建者确认过的群。请在回答中说明有内容未能读取",
  en: "This schedule may read only what everyone in this group may, and the groups that its maker has confirmed. Say in your answer that something was left out.",
};

/** Tells a schedule's maker, once, that it was refused a group of hers, and how she can allow that. */
export async function tellOfRefusedSource(bot: Bot, id: string, places: readonly Channel[]): Promise<void> {
  const job = bot.schedules.find(id);
  const groupNo = groupOf(places[0]);
  if (!job || job.isToldOfSources || groupNo === undefined) return;
  const home = parseTarget(job.target);
  const [source, where] = [groupNo, groupOf(home) ?? ""].map((no) =>
    asCode(bot.recall.directory.groups.known(no)?.name || no),
  );
  const tell = (channel: Channel, phrase: Phrase): Promise<unknown> =>
    post(bot, { channel }, { text: bot.say(phrase), plain: true, caption: { for: job.maker, kind: "schedule" } });
  await tell(dmChannel(job.maker), {
    zh: `你在 ${where} 的定时任务 ${id} 没能读取 ${source}，因为那里有人看不到这个群。如果要允许，请在设定该任务的地方对我说“允许定时任务 ${id} 读取”并写上群名，然后确认。`,
    en: `Your schedule ${id} in ${where} was not allowed to read ${source}, because not everyone there can. To allow it, tell me where you made it: "let schedule ${id} read", with the group's name, and then confirm.`,
  }).catch((error: unknown) => {
    if (!isOutOfReach(error)) throw error;
    return tell(home, {
      zh: `定时任务 ${id} 没能读取一个群，因为这里有人看不到它。创建者如要允许，请先加我为好友，再在这里对我说“允许定时任务 ${id} 读取”并写上群名。`,
      en: `Schedule ${id} was not allowed to read a group, because not everyone here can. To allow it, its maker can add me as a friend, and then tell me here: "let schedule ${id} read", with the group's name.`,
    });
  });
  await bot.schedules.update(id, { isToldOfSources: true });
}
