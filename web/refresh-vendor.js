// Copies the pinned ECharts build and the fonts, with their licences, from
// node_modules into static/vendor. Run `npm ci && npm run vendor`.
import { copyFileSync } from "node:fs";

const inter = "@fontsource-variable/inter";
const serif = "@fontsource-variable/source-serif-4";
const sources = {
  "echarts.js": "echarts/dist/echarts.esm.min.js",
  "echarts.LICENSE.txt": "echarts/LICENSE",
  "echarts.NOTICE.txt": "echarts/NOTICE",
  "echarts.LICENSE-d3.txt": "echarts/licenses/LICENSE-d3",
  "zrender.LICENSE.txt": "zrender/LICENSE",
  "inter-latin.woff2": `${inter}/files/inter-latin-wght-normal.woff2`,
  "inter-greek.woff2": `${inter}/files/inter-greek-wght-normal.woff2`,
  "inter.LICENSE.txt": `${inter}/LICENSE`,
  "source-serif-latin.woff2": `${serif}/files/source-serif-4-latin-wght-normal.woff2`,
  "source-serif.LICENSE.txt": `${serif}/LICENSE`,
};

for (const [name, source] of Object.entries(sources)) {
  copyFileSync(
    new URL(`../node_modules/${source}`, import.meta.url),
    new URL(`../static/vendor/${name}`, import.meta.url),
  );
}
