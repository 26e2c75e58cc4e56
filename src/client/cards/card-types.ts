// The part of Adaptive Cards 1.5 that the server accepts. They are types and not interfaces, so that each also fits `Card`.

type Color = "Default" | "Dark" | "Light" | "Accent" | "Good" | "Warning" | "Attention";
type Alignment = "Left" | "Center" | "Right";
type VerticalAlignment = "Top" | "Center" | "Bottom";
type BoxStyle = "default" | "emphasis" | "good" | "attention" | "warning" | "accent";
type ImageSize = "Auto" | "Stretch" | "Small" | "Medium" | "Large";

type Button = { title?: string; iconUrl?: string; tooltip?: string; style?: "default" | "positive" | "destructive" };

/** A card's button. Only `Action.Submit` reaches the bot, as a press that names its `id`. */
export type CardAction = Button &
  (
    | { type: "Action.Submit"; id: string; data?: Record<string, unknown>; associatedInputs?: "auto" | "none" }
    | { type: "Action.OpenUrl"; id?: string; url: string }
    | { type: "Action.CopyToClipboard"; id?: string; text: string }
    | {
        type: "Action.ToggleVisibility";
        id?: string;
        targetElements: readonly (string | { elementId: string; isVisible?: boolean })[];
      }
  );

type Placed = {
  id?: string;
  isVisible?: boolean;
  separator?: boolean;
  spacing?: "None" | "Small" | "Default" | "Medium" | "Large" | "ExtraLarge" | "Padding";
  horizontalAlignment?: Alignment;
  height?: "auto" | "stretch" | `${number}px`;
};

type Lettering = {
  text: string;
  color?: Color;
  size?: "Small" | "Default" | "Medium" | "Large" | "ExtraLarge";
  weight?: "Lighter" | "Default" | "Bolder";
  fontType?: "Default" | "Monospace";
  isSubtle?: boolean;
};

type TextRun = Lettering & {
  type: "TextRun";
  italic?: boolean;
  strikethrough?: boolean;
  underline?: boolean;
  highlight?: boolean;
  selectAction?: CardAction;
};

type Picture = Placed & {
  url: string;
  altText?: string;
  size?: ImageSize;
  style?: "Default" | "Person";
  width?: `${number}px`;
  backgroundColor?: string;
  selectAction?: CardAction;
};

type Box = Placed & {
  style?: BoxStyle;
  bleed?: boolean;
  minHeight?: `${number}px`;
  backgroundImage?: string | { url: string };
  verticalContentAlignment?: VerticalAlignment;
  selectAction?: CardAction;
};

type Column = Box & {
  type?: "Column";
  items?: readonly CardElement[];
  width?: "auto" | "stretch" | number | `${number}px`;
};

type Table = Placed & {
  type: "Table";
  columns?: readonly { width?: number | `${number}px` }[];
  rows: readonly {
    type?: "TableRow";
    style?: BoxStyle;
    cells: readonly (Box & { type?: "TableCell"; items: readonly CardElement[] })[];
  }[];
  firstRowAsHeader?: boolean;
  showGridLines?: boolean;
  gridStyle?: BoxStyle;
};

/** A press carries each input's value under its `id`. The server checks neither `isRequired` nor lengths and ranges. */
type Input = Placed & { id: string; label?: string; isRequired?: boolean; errorMessage?: string } & (
    | {
        type: "Input.Text";
        value?: string;
        placeholder?: string;
        isMultiline?: boolean;
        maxLength?: number;
        regex?: string;
        style?: "Text" | "Tel" | "Url" | "Email" | "Password";
        inlineAction?: CardAction;
      }
    | { type: "Input.Number"; value?: number; placeholder?: string; min?: number; max?: number }
    | { type: "Input.Date" | "Input.Time"; value?: string; placeholder?: string; min?: string; max?: string }
    | { type: "Input.Toggle"; title: string; value?: string; valueOn?: string; valueOff?: string; wrap?: boolean }
    | {
        type: "Input.ChoiceSet";
        choices: readonly { title: string; value: string }[];
        value?: string;
        placeholder?: string;
        isMultiSelect?: boolean;
        style?: "compact" | "expanded" | "filtered";
        wrap?: boolean;
      }
  );

/** A part of a card's body. A `TextBlock` and a fact are Markdown, and a `TextRun` is not. */
export type CardElement =
  | (Placed & Lettering & { type: "TextBlock"; wrap?: boolean; maxLines?: number; style?: "default" | "heading" })
  | (Placed & { type: "RichTextBlock"; inlines: readonly (string | TextRun)[] })
  | (Picture & { type: "Image" })
  | (Placed & { type: "ImageSet"; images: readonly (Picture & { type?: "Image" })[]; imageSize?: ImageSize })
  | (Box & { type: "Container"; items: readonly CardElement[] })
  | (Box & { type: "ColumnSet"; columns: readonly Column[] })
  | (Placed & { type: "FactSet"; facts: readonly { title: string; value: string }[] })
  | (Placed & { type: "ActionSet"; actions: readonly CardAction[] })
  | Table
  | Input;

/** A card whose every part the compiler checks. For a part that only a later server has, use `Card`. */
export type AdaptiveCard = {
  type?: "AdaptiveCard";
  version?: "1.5";
  $schema?: string;
  body?: readonly CardElement[];
  actions?: readonly CardAction[];
  selectAction?: CardAction;
  backgroundImage?: string | { url: string };
  minHeight?: `${number}px`;
  /** What `reply` and `send` of `DmworkBot` post in the card's place on a server that has cards off, as it is by default. */
  fallbackText?: string;
};
