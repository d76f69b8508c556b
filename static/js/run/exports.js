// The files under "Take it away".
import { request, runPath } from "../lib/api.js";
import { el, fill, messageOf } from "../lib/dom.js";
import { notice } from "../lib/widgets.js";

/** @typedef {{name: string, title: string}} ExportFile */

/** @param {string} path @param {ExportFile[]} files */
function links(path, [report, ...tables]) {
  /** @param {ExportFile} file @param {string} label @param {string} look */
  const link = ({ name, title }, label, look) => {
    const spoken = name === report.name ? null : `${title} as ${label}`;
    const attributes = { href: `${path}/${name}`, download: true, "data-file": name, "aria-label": spoken };
    return el("a", { class: `button ${look}`, ...attributes }, label);
  };
  const rows = [...new Set(tables.map(({ title }) => title))].map((title) => {
    const formats = tables.filter((file) => file.title === title);
    const anchors = formats.map((file) => link(file, file.name.split(".")[1].toUpperCase(), "quiet"));
    return el("li", {}, el("span", {}, title), anchors);
  });
  const about = el("span", { class: "hint" }, "One HTML file, which opens offline.");
  return [
    el("p", { class: "actions" }, link(report, "Download the report", "primary"), about),
    el("ul", { class: "export-list" }, rows),
  ];
}

/** The links for a run that is done. They arrive a moment later. @param {import("../lib/types.js").Run} run */
export function exportLinks(run) {
  const path = `/api${runPath(run.id)}/exports`;
  const place = el("div", { class: "stack close exports" });
  request("GET", path).then(
    ({ files }) => fill(place, links(path, files)),
    (error) => fill(place, notice(messageOf(error), "bad")),
  );
  return place;
}
