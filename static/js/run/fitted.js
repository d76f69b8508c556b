// Observed against fitted values, for counts and measurements.
import { Chart } from "../charts/chart.js";
import { line, tickLabel, tooltip, yAxisRoom } from "../charts/look.js";
import { exactAxis, extent, padded, ticks } from "../charts/scale.js";
import { plural, significant } from "../lib/format.js";
import { changeDetector } from "./record.js";

/** @import { RunRecord } from "./record.js" */

export class FittedPanel {
  #chart = new Chart({ id: "fitted", title: "Observed against fitted", base: "plane" });
  element = this.#chart.element;
  #changed = changeDetector();

  /** @param {RunRecord} record */
  update({ result }) {
    this.element.hidden = !result?.fitted;
    if (!result?.fitted || !this.#changed(result)) return;
    const { observed, expected } = result.fitted;
    const data = observed.map((value, row) => [expected[row] ?? Number.NaN, value ?? Number.NaN]);
    const range = padded(extent(data.flat()) ?? [0, 1], 0.04, 1e-9);
    /** @param {{value: number[]}} item */
    const formatter = ({ value }) =>
      tooltip(result.outcome.response, [
        ["Observed", significant(value[1], 4)],
        ["Fitted", significant(value[0], 4)],
      ]);
    this.#chart.draw((look) => {
      const { left, nameGap } = yAxisRoom(look, ticks(range, 5).map(tickLabel));
      const symbolSize = look.stroke * (data.length > 500 ? 2 : 3.5);
      return {
        grid: { left },
        xAxis: { ...exactAxis(range), name: `Fitted ${result.outcome.response}` },
        yAxis: { ...exactAxis(range), name: `Observed ${result.outcome.response}`, nameGap },
        tooltip: { formatter },
        series: [
          { ...line(look.color("edge"), 1), silent: true, data: range.map((end) => [end, end]) },
          { type: "scatter", data, symbolSize, color: look.color("series-1"), itemStyle: { opacity: 0.6 } },
        ],
      };
    });
    const miss = Math.sqrt(data.reduce((sum, [fitted, seen]) => sum + (seen - fitted) ** 2, 0) / data.length);
    this.#chart.say(
      `A perfect fit would lie on the line. Over these ${plural(data.length, "row")} the root mean squared miss is ${significant(miss)}.`,
    );
  }
}
