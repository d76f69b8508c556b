import { runPath } from "../lib/api.js";
import { el } from "../lib/dom.js";

/** The links under "Take it away", for a run that is done. @param {import("../lib/types.js").Run} run */
export function exportLinks(run) {
  return [el("a", { class: "button", href: `/api${runPath(run.id)}`, download: "run.json" }, "Result as JSON")];
}
