import {
  type MessagePresentation,
  type MessagePresentationAction,
  type MessagePresentationBlock,
  type MessagePresentationButton,
  type MessagePresentationSelectBlock,
  renderMessagePresentationChartFallbackText,
  resolveMessagePresentationButtonAction,
  resolveMessagePresentationOptionAction,
} from "openclaw/plugin-sdk/interactive-runtime";
import { formatted, type Run } from "../../chat/formatting.ts";
import type { Card } from "../../client/cards/cards.ts";
import type { Phrase } from "../../recall/options.ts";
import { clip, clipName } from "../../util/text.ts";
import type { ButtonData, Choice } from "./choices.ts";

const BUTTON_LIFE_MS = 24 * 3_600_000;
const MAX_LABEL_LENGTH = 80;
const MAX_VALUE_LENGTH = 200;
const COLORS: Record<string, string> = { info: "Accent", success: "Good", warning: "Warning", danger: "Attention" };
const STYLES: Record<string, string> = { primary: "positive", success: "positive", danger: "destructive" };
const DECISIONS: Record<string, Phrase> = {
  "allow-once": { zh: "允许一次", en: "Allow once" },
  "allow-always": { zh: "始终允许", en: "Always allow" },
  deny: { zh: "拒绝", en: "Deny" },
};

export interface Rendering {
  /** The only person whose press counts. */
  asked: string | undefined;
  /** The host itself wrote the presentation. A model could put an approval behind a harmless label. */
  isHosts: boolean;
  say: (phrase: Phrase) => string;
}

/** The server and the apps read a `TextBlock` as Markdown, and a `TextRun` as it is. */
export function line(text: string, style: object = {}): object {
  return { type: "RichTextBlock", inlines: [{ type: "TextRun", text, ...style }] };
}

function richLine(runs: readonly Run[], style: object): object {
  const inlines = runs.map(({ text, isBold, isItalic, isStruck, isCode }) => ({
    type: "TextRun",
    text,
    ...style,
    ...(isBold && { weight: "Bolder" }),
    ...(isItalic && { italic: true }),
    ...(isStruck && { strikethrough: true }),
    ...(isCode && { fontType: "Monospace" }),
  }));
  return inlines.length > 0 ? { type: "RichTextBlock", inlines } : line(" ");
}

function tableOf(rows: object[][][]): object {
  const cellsOf = (cells: object[][]): object[] => cells.map((items) => ({ type: "TableCell", items }));
  const columns = (rows[0] ?? []).map(() => ({ width: 1 }));
  const tableRows = rows.map((cells) => ({ type: "TableRow", cells: cellsOf(cells) }));
  return { type: "Table", firstRowAsHeader: true, columns, rows: tableRows };
}

/** Markdown as elements that need none, since one link that the server dislikes would refuse the whole card. */
function elementsOfText(markdown: string, style: object = {}): object[] {
  return formatted(markdown).map((block) =>
    "runs" in block
      ? richLine(block.runs, style)
      : tableOf(block.rows.map((cells) => cells.map((runs) => [richLine(runs, style)]))),
  );
}

/** A cell such as `# of users` or `* 2` is no heading or list, so only marks that come in pairs count there. */
const cellOf = (text: string): object[] =>
  /(\*\*|`|~~).+\1|\]\(http/.test(text) ? elementsOfText(text) : [line(text)];

const oneLine = (text: string): string => clipName(text.replace(/\s+/g, " "), MAX_LABEL_LENGTH);

function choiceOf(
  written: string,
  action: MessagePresentationAction | undefined,
  { isHosts, asked, say }: Rendering,
): Choice | undefined {
  const label = oneLine(written);
  switch (action?.type) {
    case "question":
      return isHosts && asked !== undefined && "optionValue" in action
        ? { kind: "answer", label, questionId: action.questionId, option: action.optionValue }
        : undefined;
    case "approval": {
      const command = `/approve ${action.approvalId} ${action.decision}`;
      return isHosts
        ? { kind: "command", label: say(DECISIONS[action.decision] ?? { zh: label, en: label }), command }
        : undefined;
    }
    case "command": {
      // It runs with the presser's rights, so the button shows all of it, before its label.
      const { command } = action;
      if (isHosts) return { kind: "command", label, command };
      return oneLine(command) === command ? { kind: "command", label: `${command} · ${label}`, command } : undefined;
    }
    case "callback":
      // Words that the presser cannot see must not start a turn of anyone but the person who was asked.
      return { kind: "reply", label, value: asked === undefined ? undefined : clip(action.value, MAX_VALUE_LENGTH) };
    case undefined:
      return { kind: "reply", label };
    default:
      return undefined;
  }
}

export function submit(
  id: string,
  title: string,
  data: Pick<ButtonData, "choices" | "input">,
  { asked }: Pick<Rendering, "asked">,
): object {
  const whole: ButtonData = { v: 1, for: asked, until: Date.now() + BUTTON_LIFE_MS, ...data };
  return { type: "Action.Submit", id, title, data: whole };
}

function buttonsOf(buttons: MessagePresentationButton[], id: string, rendering: Rendering): object[] {
  const actions: object[] = [];
  const inert: object[] = [];
  for (const [at, button] of buttons.entries()) {
    const action = resolveMessagePresentationButtonAction(button);
    const url = action?.type === "url" || action?.type === "web-app" ? action.url : undefined;
    const choice = choiceOf(button.label, action, rendering);
    const style = STYLES[button.style ?? ""];
    if (url !== undefined && !button.disabled)
      actions.push({ type: "Action.OpenUrl", title: oneLine(button.label), url });
    else if (choice && !button.disabled)
      actions.push({ ...submit(`${id}-${at}`, choice.label, { choices: [choice] }, rendering), style });
    // The question's text already says that another answer can be typed.
    else if (!(action && "intent" in action)) inert.push(line(button.label, { isSubtle: true }));
  }
  return [...inert, ...(actions.length > 0 ? [{ type: "ActionSet", actions }] : [])];
}

function listOf({ options, placeholder }: MessagePresentationSelectBlock, id: string, rendering: Rendering): object[] {
  const choices = options.flatMap(
    (option) => choiceOf(option.label, resolveMessagePresentationOptionAction(option), rendering) ?? [],
  );
  const entries = choices.map(({ label }, at) => ({ title: label, value: String(at) }));
  const confirm = submit(`${id}-ok`, rendering.say({ zh: "确定", en: "OK" }), { choices, input: id }, rendering);
  // The server reports one press of a button by each person, so the list must never be sent empty.
  const list = { type: "Input.ChoiceSet", id, choices: entries, value: "0" };
  return [...(placeholder ? [line(placeholder)] : []), list, { type: "ActionSet", actions: [confirm] }];
}

function elementsOf(block: MessagePresentationBlock, id: string, rendering: Rendering): object[] {
  switch (block.type) {
    case "text":
      return elementsOfText(block.text);
    case "context":
      return elementsOfText(block.text, { isSubtle: true, size: "Small" });
    case "divider":
      return [{ ...line(" "), separator: true }];
    case "chart":
      return [line(renderMessagePresentationChartFallbackText(block))];
    case "table": {
      const rows = [block.headers, ...block.rows].map((cells) => cells.map((cell) => cellOf(String(cell))));
      return [...elementsOfText(block.caption, { weight: "Bolder" }), tableOf(rows)];
    }
    case "buttons":
      return buttonsOf(block.buttons, id, rendering);
    default:
      return listOf(block, id, rendering);
  }
}

/** The host's portable `presentation` as an Adaptive Card. */
export function cardOf({ title, tone = "neutral", blocks }: MessagePresentation, rendering: Rendering): Card {
  const heading = title ? elementsOfText(title, { weight: "Bolder", size: "Medium", color: COLORS[tone] }) : [];
  return { body: [...heading, ...blocks.flatMap((block, at) => elementsOf(block, `b${at}`, rendering))] };
}
