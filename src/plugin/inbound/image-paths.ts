import { mapTexts } from "../../util/json.ts";

const LOCAL_PATH = /(?:file:\/\/|(?<=^|[\s"'`(\]])(?:\.\.?\/|[~/]|[a-z]:[\\/]))[^\s"'`]*/gi;
const IMAGE_EXTENSION = /\.(?=png|jpe?g|gif|webp|bmp|tiff?|hei[cf]|avif)/gi;

/**
 * The host shows the model any local image whose path it finds in the prompt, with no tool involved: the workspace's,
 * and other people's attachments. This writes such paths as `./chart[.]png`, in every string of a value.
 */
export function withoutImagePaths<Value>(value: Value): Value {
  return mapTexts(value, (text) => text.replace(LOCAL_PATH, (path) => path.replace(IMAGE_EXTENSION, "[.]")));
}

/**
 * The host adds the text of attached documents, PDFs too, to a turn's context after it has been handed over, and has no
 * hook between that and its search for paths. So the fields that become the prompt rewrite whatever is put into them.
 */
export function keepImagePathsOut(context: { agentText?: string; Body?: string; BodyForAgent?: string }): void {
  for (const field of ["agentText", "Body", "BodyForAgent"] as const) {
    let text = context[field];
    Object.defineProperty(context, field, {
      enumerable: true,
      configurable: true,
      get: () => text,
      set(value: string | undefined) {
        text = withoutImagePaths(value);
      },
    });
  }
}
