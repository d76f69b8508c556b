package field

import "sandwich/datasets"

// hoopFromBaseline is in feet.
const hoopFromBaseline = 5.25

// placeOnCourt turns the NBA's tenths of a foot from the hoop into feet from the middle of the baseline.
func (d *placing) placeOnCourt() {
	p := d.Pattern
	for i := range p.X {
		p.X[i], p.Y[i] = p.X[i]/10, p.Y[i]/10+hoopFromBaseline
	}
	p.Court, p.Unit, p.XLabel, p.YLabel = true, "ft", "Across the court", "From the baseline"
	if len(d.Window) == 0 {
		d.Window = []float64{-25, 25, 0, 40}
	}
	if len(d.Grid) == 0 {
		d.Grid = []int{50, 40}
	}
	d.Note("This is a shot chart. Positions, the window and the length scale are in feet, from the middle of the baseline.")
}

func (d *placing) markMadeShots() {
	made, err := d.Table.Find("SHOT_MADE_FLAG")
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
