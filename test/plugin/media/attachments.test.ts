import { expect, test } from "vitest";
import { serve } from "../../client/servers.ts";
import { named, startProxy, useProxyVariables } from "../../support/network.ts";
import { fake, freshForEachTest, sendAs, start, turnAbout, WAIT } from "../running.ts";

freshForEachTest();

test("behind a proxy, the socket, an attachment and a stored file that is sent on all go through it", async () => {
  const [proxy, other] = [await startProxy(), await serve((response) => response.end("secret"))];
  useProxyVariables({ HTTP_PROXY: proxy.url });
  const apiUrl = named(fake.apiUrl);
  const wsUrl = named(fake.apiUrl, "socket.test").replace("http", "ws");
  await start({ apiUrl, wsUrl });
  fake.addFile("chat/1/a.txt", "the minutes");
  const url = `${fake.storageUrl}/chat/1/a.txt`;

  fake.post("ann", "user:bot_a", { type: 8, url, name: "a.txt" });
  expect(JSON.stringify(await turnAbout("a.txt"))).toContain("the minutes");
  fake.post("ann", "user:bot_a", { type: 8, url: `${other.url}/chat/1/b.txt`, name: "b.txt" });
  expect(JSON.stringify(await turnAbout("b.txt"))).toContain("mediaOrigins");

  await sendAs("ann", "user:ann", { to: "user:ann", media: url });
  const { payload } = await fake.waitForSent((sent) => sent.payload.type === 8, WAIT);
  expect(String(fake.readFile(payload.url).bytes)).toBe("the minutes");
  expect(new Set(proxy.tunnels)).toEqual(new Set([apiUrl, wsUrl, url].map((it) => new URL(it).host)));
  expect(other.requests).toEqual([]);
});
