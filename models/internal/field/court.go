package field

import (
	"slices"
	"strings"

	"sandwich/datasets"
)

// hoopFromBaseline is in feet.
const hoopFromBaseline = 5.25

const madeColumn, playerColumn = "SHOT_MADE_FLAG", "PLAYER_NAME"

func namesShots(x, y *datasets.Column) bool {
	return strings.EqualFold(x.Name, "LOC_X") && strings.EqualFold(y.Name, "LOC_Y")
}

// toFeet turns the NBA's tenths of a foot from the hoop into feet from the middle of the baseline.
func toFeet(xs, ys []float64) {
	for i := range xs {
		xs[i], ys[i] = xs[i]/10, ys[i]/10+hoopFromBaseline
	}
}

func (d *placing) placeOnCourt() {
	p := d.Pattern
	toFeet(p.X, p.Y)
	p.Court, p.Unit, p.XLabel, p.YLabel = true, "ft", "Across the court", "From the baseline"
	d.Note("This is a shot chart. Positions, the window and the length scale are in feet, from the middle of the baseline.")
	if d.Region != nil {
		return
	}
	if len(d.Window) == 0 {
		d.Window = []float64{-25, 25, 0, 40}
	}
	if len(d.Grid) == 0 {
		if d.Grid = []int{50, 40}; d.By != "" {
			d.Grid = []int{25, 20}
		}
	}
}

func (d *placing) nameShotLevels() {
	p := d.Pattern
	p.ByPlayer = strings.EqualFold(d.By, playerColumn)
	if p.ByOutcome = strings.EqualFold(d.By, madeColumn) && slices.Equal(p.Levels, []string{"0", "1"}); p.ByOutcome {
		p.Levels = []string{"missed shots", "made shots"}
	}
}

func (d *placing) markMadeShots() {
	made, err := d.Table.Find(madeColumn)
	if err != nil || made.Kind != datasets.Number {
		return
	}
	d.Pattern.Made = make([]int, len(d.Rows))
	for i, row := range d.Rows {
		if made.Values[row] == 1 {
			d.Pattern.Made[i] = 1
		}
	}
}
