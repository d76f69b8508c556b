// The kernel search, as a heatmap that fills in.
import { Chart } from "../charts/chart.js";
import { COLORMAPS } from "../charts/colormaps.js";
import { tooltip, yAxisRoom } from "../charts/look.js";
import { fixed, isFiniteNumber, plural, significant } from "../lib/format.js";
import { changeDetector } from "./record.js";

/** @import { Look, Option } from "../charts/look.js" */
/** @import { Search } from "../lib/types.js" */
/** @import { RunRecord } from "./record.js" */

/** The colour scale reaches this share of the way down the ranking, so that the worst kernels do not flatten it. */
const COLOURED_SHARE = 0.7;

/** @param {Look} look @param {Search} search @param {string} unit @returns {Option} */
function option(look, { lengths, sds, evidence, best_length, best_sd }, unit) {
  const ranked = evidence
    .flat()
    .filter(isFiniteNumber)
    .sort((a, b) => b - a);
  const best = ranked[0] ?? 0;
  const depth = Math.max(1, best - (ranked[Math.floor(COLOURED_SHARE * ranked.length)] ?? best));
  const roomy = look.width / lengths.length > 4.5 * look.fontSize;
  const data = evidence.flatMap((row, sd) =>
    row.flatMap((value, length) => {
      if (!isFiniteNumber(value)) return [];
      const chosen = lengths[length] === best_length && sds[sd] === best_sd;
      const formatter = () => (chosen ? "best" : fixed(value - best, best - value < 10 ? 1 : 0));
      const label = {
        show: roomy || chosen,
        formatter,
        fontSize: look.fontSize,
        fontWeight: chosen ? 700 : 400,
        color: best - value < 0.4 * depth ? "#000000" : "#ffffff",
      };
      return { value: [length, sd, value - best], label };
    }),
  );
  /** @param {number[]} values @param {string} name */
  const axis = (values, name) => ({
    type: "category",
    name,
    data: values.map((value) => significant(value, 2)),
    axisLabel: { formatter: null },
    splitLine: { show: false },
  });
  const { left, nameGap } = yAxisRoom(
    look,
    sds.map((sd) => significant(sd, 2)),
  );
  /** @param {{value: number[]}} item */
  const formatter = ({ value: [length, sd] }) =>
    tooltip(`Length ${significant(lengths[length])}, sd ${significant(sds[sd])}`, [
      ["Log evidence, roughly", fixed(evidence[sd][length], 1)],
    ]);
  return {
    grid: { left, bottom: 6.6 * look.fontSize },
    xAxis: axis(lengths, `Length scale${unit && ` (${unit})`}`),
    yAxis: { ...axis(sds, "Signal sd"), nameGap },
    tooltip: { formatter },
    visualMap: {
      min: -depth,
      max: 0,
      inRange: { color: COLORMAPS.spread },
      text: ["best", `${significant(depth, 2)} nats worse`],
      textStyle: { color: look.color("muted"), fontSize: look.fontSize },
      orient: "horizontal",
      left: "center",
      bottom: 0,
      itemWidth: 0.55 * look.rem,
      hoverLink: false,
    },
    series: [
      {
        type: "heatmap",
        data,
        itemStyle: { borderColor: look.color("surface"), borderWidth: 1 },
        emphasis: { disabled: true },
      },
    ],
  };
}

export class SearchPanel {
  #chart = new Chart({ id: "kernel-search", title: "Kernel search", base: "fixed" });
  element = this.#chart.element;
  #changed = changeDetector();

  /** @param {RunRecord} record */
  update({ search, setup }) {
    this.element.hidden = !search;
    if (!search || !this.#changed(search)) return;
    this.#chart.draw((look) => option(look, search, setup?.map?.unit ?? ""));
    const tried = plural(search.evidence.flat().filter(isFiniteNumber).length, "kernel");
    const best = `length ${significant(search.best_length)} and signal sd ${significant(search.best_sd)}`;
    this.#chart.say(
      search.done
        ? `Of ${tried} tried, the evidence favours ${best}. The run’s evidence is conditional on these values.`
        : `${tried} tried. The best so far has ${best}.`,
    );
  }
}
