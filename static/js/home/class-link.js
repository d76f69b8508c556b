// For the host of a shared server: the link and QR code to put on the projector.
import { request } from "../lib/api.js";
import { button, byId, el } from "../lib/dom.js";
import { commandLine } from "../lib/widgets.js";

export async function offerClassLink() {
  const { link } = await request("GET", "/api/access");
  if (!link) return;
  const dialog = el("dialog", { "aria-label": "The class link" });
  dialog.append(
    el(
      "div",
      { class: "stack" },
      el("h2", {}, "Join on your own device"),
      el("img", { class: "qr-code", src: "/api/access/qr.png", alt: "The link below as a QR code" }),
      commandLine(link),
      el(
        "p",
        { class: "actions" },
        button("Close", () => dialog.close()),
      ),
    ),
  );
  document.body.append(dialog);
  const show = button("Show the class link", () => dialog.showModal(), "large");
  show.id = "class-link";
  byId("demo").parentElement?.append(show);
}
