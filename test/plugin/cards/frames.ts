/** The `Action.Submit` buttons of a card's payload. */
export const buttonsOf = ({ card }) =>
  (card?.body ?? []).flatMap(({ actions = [] }) => actions).filter(({ type }) => type === "Action.Submit");

/** What a person reads in a text or a card. */
export const shownIn = (payload) => payload.plain ?? payload.content;
