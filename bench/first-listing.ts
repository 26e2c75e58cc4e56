// One listing in a process that has made no request yet, so it pays for loading `fetch`, compiling the code and
// opening the connections. `groups.ts` starts it with a way of listing and the server's address, and reads the time.
import { LOAD_CONCURRENCY } from "../src/directory/members.ts";
import { listBare, timeListing } from "./listings.ts";
import { timed } from "./measure.ts";

const [way, url = ""] = process.argv.slice(2);
console.log(await (way === "bare" ? timed(() => listBare({ url }, LOAD_CONCURRENCY)) : timeListing({ url })));
