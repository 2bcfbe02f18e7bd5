import { once } from "node:events";
import { request } from "node:http";
import { join } from "node:path";
import { onTestFinished } from "vitest";
import { WebSocket } from "ws";
import { loadProfile } from "../../src/profile/load.ts";
import { startLiveMachine } from "../../src/runtime/live/index.ts";
import { startServer } from "../../src/server/index.ts";
import { folder, lay } from "../support/index.ts";
import { until } from "../support/live.ts";

export { until };

/** An HTTP client that, unlike fetch, sends any path and header exactly as given. */
export function clientOf({ origin, token }, id = "tester") {
  const { hostname, port } = new URL(origin);
  const send = (method, path, body = undefined, extra = {}) =>
    new Promise((resolve, reject) => {
      const headers = { authorization: `Bearer ${token}`, "toolpost-client": id, ...extra };
      const sent = request({ hostname, port, method, path, headers, agent: false }, async (response) => {
        const bytes = Buffer.concat(await response.toArray());
        const json = response.headers["content-type"]?.includes("json") ? JSON.parse(bytes) : null;
        resolve({ status: response.statusCode, headers: response.headers, bytes, json, code: json?.error?.code });
      });
      sent.on("error", reject).end(typeof body === "object" && !Buffer.isBuffer(body) ? JSON.stringify(body) : body);
    });
  const api = (method, path, body = undefined, extra = {}) => send(method, `/api/v1${path}`, body, extra);
  const command = (type, fields = {}) => api("POST", "/commands", { type, ...fields });
  const state = async () => (await api("GET", "/state")).json;
  const reach = (condition) => until(async () => state().then((now) => condition(now) && now));
  async function load(name, program) {
    await api("PUT", `/jobs/${name}?replace=true`, program);
    await command("load", { name });
    return (await reach(({ job }) => job?.rehearsal.state === "done")).job;
  }
  return { send, api, command, state, reach, load };
}

export async function watcherOf({ origin, token }, id) {
  const socket = new WebSocket(`${origin.replace("http", "ws")}/api/v1/socket?token=${token}&client=${id}`);
  const watcher = { socket, state: {}, replies: [], messages: 0 };
  socket.on("message", (data) => {
    const message = JSON.parse(data);
    watcher.messages++;
    if (message.type === "state") Object.assign(watcher.state, message.state);
    else watcher.replies.push(message);
  });
  await once(socket, "message");
  return watcher;
}

/** A live simulator and its server. `restart` brings up a new server on the same machine and files. */
export async function serving({ bundled = undefined, server: options = {}, ...given } = {}) {
  const home = folder();
  const profile = loadProfile(bundled ?? lay(given));
  const machine = await startLiveMachine(profile);
  const start = (port) => startServer(machine, { port, host: "127.0.0.1", home, ...options });
  let server = await start(0);
  onTestFinished(async () => {
    await machine.close();
    await server.close();
  });
  async function restart(meanwhile = async () => {}) {
    await server.close();
    await meanwhile();
    server = await start(Number(new URL(server.origin).port));
  }
  return {
    machine,
    server,
    home,
    restart,
    dir: profile.dir,
    path: (name) => join(profile.dir, name),
    ...clientOf(server),
  };
}
