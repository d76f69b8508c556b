// A run's live events.
import { ApiError, request, runPath } from "./api.js";

/** @import { RunEvent } from "./types.js" */

/**
 * @typedef {object} Viewer
 * @property {() => void} reset Forget all events: the history is about to be sent again, or the run has restarted.
 * @property {(event: any) => void} event Takes a RunEvent, or an event of another kind of run.
 * @property {(state: "connected" | "disconnected" | "gone") => void} [connection] gone: the run was deleted.
 */

/** @param {RunEvent} event */
const isLast = (event) =>
  event.type === "result" || (event.type === "state" && (event.state === "failed" || event.state === "cancelled"));

/**
 * Sends the viewer a run's history and then its live events, until the run ends.
 * A broken connection is made again with back-off.
 * @param {string} id
 * @param {Viewer} viewer
 */
export function watchRun(id, viewer) {
  const path = `/api${runPath(id)}`;
  let ended = false;
  let failures = 0;

  /** @param {RunEvent} event */
  function deliver(event) {
    if (event.type === "state" && event.state === "running") viewer.reset();
    ended ||= isLast(event);
    viewer.event(event);
  }

  function begin() {
    viewer.connection?.("connected");
    viewer.reset();
  }

  function connect() {
    const socket = new WebSocket(`${location.origin.replace("http", "ws")}${path}/events`);
    let begun = false;
    socket.onmessage = (message) => {
      if (!begun) begin();
      begun = true;
      failures = 0;
      deliver(JSON.parse(message.data));
    };
    socket.onclose = recover;
  }

  // A socket cannot say why it failed. The history can, and it also keeps the
  // page moving behind a proxy that lets no WebSocket through.
  async function recover() {
    if (ended) return;
    try {
      const { events } = await request("GET", `${path}/history`);
      begin();
      events.forEach(deliver);
    } catch (error) {
      ended = error instanceof ApiError && error.status === 404;
      viewer.connection?.(ended ? "gone" : "disconnected");
    }
    if (!ended) setTimeout(connect, Math.min(5000, 250 * 2 ** failures++) * (0.75 + Math.random() / 2));
  }

  connect();
}
