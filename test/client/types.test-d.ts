// Checked by `tsc`, never run. Each `@ts-expect-error` fails the build if its line compiles.
import { expectTypeOf } from "vitest";
import { type DmworkClient, type Message, PayloadType, type Schemas } from "../../src/index.ts";

declare const client: DmworkClient;
declare const message: Message;
declare const stream: AsyncIterable<Uint8Array>;

// Paths
await client.raw.GET("/v1/bot/groups/{group_no}/members", { params: { path: { group_no: "g1" } } });
// @ts-expect-error There is no such route.
await client.raw.GET("/v1/bot/group");
// @ts-expect-error The route has no GET.
await client.raw.GET("/v1/bot/sendMessage");
// @ts-expect-error The path needs its parameter.
await client.raw.GET("/v1/bot/groups/{group_no}/members", { params: { path: {} } });

// Requests
// @ts-expect-error A channel type is 1, 2 or 5.
await client.raw.POST("/v1/bot/typing", { body: { channel_id: "g1", channel_type: 3 } });
// @ts-expect-error A group needs members.
await client.groups.create({ name: "Launch" });
// @ts-expect-error The field is `notice`.
await client.groups.update("g1", { note: "Be kind" });
// @ts-expect-error Media cannot be searched by keyword.
await client.search.media("group:g1", { keyword: "kafka" });
// @ts-expect-error A number would lose an id's last digits.
await client.edit("group:g1", 1, "edited");
// @ts-expect-error A stream needs its size.
await client.files.upload({ name: "a.txt", data: stream });

// Payloads
const file = await client.files.upload({ name: "a.txt", data: stream, size: 1 });
await client.send(message, { type: PayloadType.FILE, ...file });
// @ts-expect-error A text needs content.
await client.send("group:g1", { type: PayloadType.TEXT });
// @ts-expect-error An image needs a url.
await client.send("group:g1", { type: PayloadType.IMAGE, content: "a.png" });
// @ts-expect-error A bot cannot send a command.
await client.send("group:g1", { type: PayloadType.COMMAND, cmd: "typing" });
// @ts-expect-error Only some payloads have a url.
console.log(message.payload.url);
if (message.payload.type === PayloadType.TEXT) expectTypeOf(message.payload.content).toEqualTypeOf<string>();
if (message.payload.type === PayloadType.FILE) expectTypeOf(message.payload.url).toEqualTypeOf<string>();

// Answers
expectTypeOf((await client.sendText("group:g1", "hi")).message_id).toEqualTypeOf<string>();
expectTypeOf(await client.groups.list()).toEqualTypeOf<Schemas["GroupSummary"][]>();
expectTypeOf(await client.webhooks.list("group:g1")).toEqualTypeOf<Schemas["Webhook"][]>();
// @ts-expect-error The field is `group_no`.
console.log((await client.groups.get("g1")).id);
// @ts-expect-error Only a new or regenerated webhook shows its token.
console.log((await client.webhooks.update("group:g1", "iwh_1", {})).token);
// @ts-expect-error There may be no grant.
console.log((await client.personas.grant()).grantor_uid);
