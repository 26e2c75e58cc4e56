// Everything that this thread imports is loaded again for each account, so it keeps away from the client and zod.
import { parentPort, workerData } from "node:worker_threads";
import { Database, isDamage, NewerFormatError, removeFiles } from "./database.ts";
import { OPERATIONS, type Reply, type Request } from "./operations.ts";

class Session {
  readonly #path: string;
  #database: Database | undefined;

  constructor(path: string) {
    this.#path = path;
  }

  answer({ operation, owner, values }: Exclude<Request, "close">): Reply {
    try {
      if (this.#database?.isReplaced) this.close();
      const database = (this.#database ??= new Database(this.#path));
      database.claim(owner);
      const answer: unknown = Reflect.apply(OPERATIONS[operation], undefined, [database, ...values]);
      database.scrub();
      return { answer };
    } catch (error) {
      const reason = error instanceof Error ? error.message : String(error);
      if (!isDamage(error))
        return { code: error instanceof NewerFormatError ? "index_too_new" : "index_failed", reason };
      // If another process has replaced the file already, the new one is sound.
      if (!this.#database?.isReplaced) removeFiles(this.#path);
      this.close();
      return { code: "index_damaged", reason };
    }
  }

  close(): void {
    this.#database?.close();
    this.#database = undefined;
  }
}

const session = new Session(String(workerData));
parentPort?.on("message", (request: Request) => {
  if (request !== "close") return parentPort?.postMessage(session.answer(request));
  session.close();
  parentPort?.close();
});
