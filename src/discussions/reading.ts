import type { Remark, Said } from "./discussion.ts";

/**
 * The discussion of a remark, oldest first. A stray line costs a reader less than a missing reply, so it comes with its
 * near misses, apart from those that plainly turn to someone or something else.
 */
export function readingOf<Item extends Said>(remark: Remark<Item>): Remark<Item>[] {
  const { remarks, nearMisses } = remark.discussion;
  const askers = [remark, remarks[0]].map((it) => it?.said.speaker);
  const mayBelong = (it: Remark): boolean => {
    const [opening = it] = it.discussion.remarks;
    if (it.addressees.length === 0) return opening !== it || !it.wording.asks;
    const answersLater = opening.place > remark.place && opening.wording.asks && it.discussion.remarks[1] === it;
    return it.addressees.some((uid) => askers.includes(uid)) && !answersLater;
  };
  return [...remarks, ...nearMisses.filter(mayBelong)].sort((a, b) => a.place - b.place);
}
