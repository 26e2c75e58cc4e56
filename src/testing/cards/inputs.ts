import { z } from "zod";
import { quote } from "../../util/text.ts";
import { type CardNode, PROFILE, serverJson } from "./rules.ts";

const declaration = z.object({
  valueOn: z.string().min(1).catch("true"),
  valueOff: z.string().min(1).catch("false"),
  isMultiSelect: z.boolean().catch(false),
  choices: z.array(z.object({ value: z.string() }).catch({ value: "" })).catch([]),
});

/** What a value should have been, if it does not fit. `isRequired`, lengths and ranges are left to the apps. */
function expectation({ role, fields }: CardNode, value: string): string | undefined {
  const { valueOn, valueOff, isMultiSelect, choices } = declaration.parse(fields);
  const unless = (fits: boolean, expected: string): string | undefined => (fits ? undefined : expected);
  if (role === "Input.Toggle") return unless([valueOn, valueOff].includes(value), `${valueOn} or ${valueOff}`);
  if (value === "") return undefined;
  switch (role) {
    case "Input.ChoiceSet": {
      const values = choices.map((choice) => choice.value);
      const chosen = isMultiSelect ? value.split(",").filter(Boolean) : [value];
      return unless(
        chosen.every((it) => values.includes(it)),
        `among ${values.join(", ")}`,
      );
    }
    case "Input.Number":
      return unless(/^-?(0|[1-9]\d*)(\.\d+)?(e[-+]?\d+)?$/i.test(value) && Number.isFinite(Number(value)), "a number");
    case "Input.Date":
      return unless(z.iso.date().safeParse(value).success, "a date such as 2026-12-24");
    case "Input.Time":
      return unless(/^([01]\d|2[0-3]):[0-5]\d$/.test(value), "a time such as 09:30");
    default: {
      const limit = PROFILE.limits.max_input_text_bytes;
      return unless(Buffer.byteLength(value) <= limit, `at most ${limit} bytes`);
    }
  }
}

/** Why the server would refuse these values for a frame with these nodes, if it would. */
export function faultInInputs(nodes: CardNode[], inputs: Record<string, unknown>): string | undefined {
  const limit = PROFILE.limits.max_inputs_bytes;
  if (Buffer.byteLength(serverJson(inputs)) > limit) return `the inputs are over ${limit} bytes in all`;
  for (const [id, value] of Object.entries(inputs)) {
    const node = nodes.find(({ role, fields }) => role.startsWith("Input.") && fields["id"] === id);
    if (!node) return `the current frame has no input ${quote(id)}`;
    const expected = typeof value === "string" ? expectation(node, value) : "a string";
    if (expected !== undefined) return `the input ${quote(id)} must be ${expected}`;
  }
  return undefined;
}
