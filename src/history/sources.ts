import type { Access } from "../access/check.ts";
import type { MediaBase } from "../client/payloads/media-url.ts";
import type { Directory } from "../directory/directory.ts";
import type { Environment } from "../directory/environment.ts";
import { Zone } from "../util/dates/zone.ts";

/** What reading is built on: the server, and the two layers below this one. Nothing in it points back up. */
export interface Sources extends Environment {
  directory: Directory;
  access: Access;
  mediaBase: MediaBase;
  /** The zone in which dates are read and times are shown. */
  zone: Zone;
}
