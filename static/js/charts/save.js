// A chart as a file, with its title above it.
import { init } from "../../vendor/echarts.js";
import { download, el } from "../lib/dom.js";

/** @import { Look, Option } from "./look.js" */

const MARGIN = 16;

/** @param {Look} look */
function pageLayout(look) {
  const top = MARGIN + 2 * look.rem;
  return { top, baseline: MARGIN + look.rem, width: look.width + 2 * MARGIN, height: look.height + top + MARGIN };
}

/** @param {string} title @param {string} extension */
function fileName(title, extension) {
  const words = title.toLowerCase().match(/[\p{L}\p{N}]+/gu) ?? ["chart"];
  return `${words.join("-").slice(0, 80)}.${extension}`;
}

/** @param {string} title @param {Option} option @param {Look} look */
export async function savePng(title, option, look) {
  const ratio = 2;
  const plot = el("canvas");
  const chart = init(plot, null, { width: look.width, height: look.height, devicePixelRatio: ratio });
  chart.setOption(option);
  const { top, baseline, width, height } = pageLayout(look);
  const canvas = el("canvas", { width: width * ratio, height: height * ratio });
  const pen = /** @type {CanvasRenderingContext2D} */ (canvas.getContext("2d"));
  pen.scale(ratio, ratio);
  pen.fillStyle = look.color("surface");
  pen.fillRect(0, 0, width, height);
  pen.fillStyle = look.color("ink");
  pen.font = `600 ${look.rem}px ${look.fontFamily}`;
  pen.fillText(title, MARGIN, baseline, look.width);
  pen.drawImage(plot, MARGIN, top, look.width, look.height);
  chart.dispose();
  download(await new Promise((resolve) => canvas.toBlob((blob) => blob && resolve(blob))), fileName(title, "png"));
}

/** @param {string} title @param {Option} option @param {Look} look */
export function saveSvg(title, option, look) {
  const chart = init(null, null, { renderer: "svg", ssr: true, width: look.width, height: look.height });
  chart.setOption(option);
  // A map's image must fill its frame, as on the canvas; SVG would keep the image's own proportions.
  const plot = chart.renderToSVGString().replaceAll("<image ", '<image preserveAspectRatio="none" ');
  chart.dispose();
  const { top, baseline, width, height } = pageLayout(look);
  const heading = new XMLSerializer().serializeToString(new Text(title));
  const font = `font-family="${look.fontFamily}" font-size="${look.rem}" font-weight="600"`;
  const svg = `<svg xmlns="http://www.w3.org/2000/svg" width="${width}" height="${height}" viewBox="0 0 ${width} ${height}">
<rect width="100%" height="100%" fill="${look.color("surface")}"/>
<text x="${MARGIN}" y="${baseline}" ${font} fill="${look.color("ink")}">${heading}</text>
<g transform="translate(${MARGIN} ${top})">${plot}</g>
</svg>`;
  download(new Blob([svg], { type: "image/svg+xml" }), fileName(title, "svg"));
}
