package fit

import (
	"sandwich/internal/analysis/advice"
	"sandwich/models"
)

// Setup is the "setup" event. It comes once, before any bounds, search or heatmap.
type Setup struct {
	Model     string  `json:"model"`
	Rows      int     `json:"rows"`
	Order     float64 `json:"order"`
	Tolerance float64 `json:"tolerance"`
	Response  string  `json:"response,omitempty"`
	// Positive is the response's value that a classifier predicts.
	Positive string   `json:"positive,omitempty"`
	Names    []string `json:"names"`
	advice.Remarks
	// Exact is the closed-form evidence, to draw inside the sandwich.
	Exact *Number `json:"exact,omitempty"`
	// Minibatch says that the fit stage's curves are noisy estimates and not bounds.
	Minibatch bool `json:"minibatch,omitempty"`
	// Map lays out the heatmaps: for cox, and for a classifier with two or more predictors.
	Map *MapLayout `json:"map,omitempty"`
}

// MapLayout is the frame that every heatmap of a run shares.
type MapLayout struct {
	// Kind is intensity (cox: a heatmap holds log intensity, per Unit squared) or
	// probability (a classifier: the probability of the positive value).
	Kind string `json:"kind"`
	X    Axis   `json:"x"`
	Y    Axis   `json:"y"`
	// Unit is "ft" on a court, "km" after projection, and empty when only the user knows.
	Unit string `json:"unit,omitempty"`
	// Court asks for a half court: the baseline is y = 0 and the hoop (0, 5.25).
	Court  bool      `json:"court,omitempty"`
	Points MapPoints `json:"points"`
	// Region has the rings around where points could have been seen, with holes clockwise. Inside is the share
	// of each cell that they enclose. Both are absent if the region is the whole window. Area is the region's.
	Region [][][2]float64 `json:"region,omitempty"`
	Inside []Number       `json:"inside,omitempty"`
	Area   float64        `json:"area,omitempty"`
	// Globe turns kilometres back into the degrees that the points came in.
	Globe *models.Globe `json:"globe,omitempty"`
	// Groups each have a map: a heatmap holds the cells of one after another. Shared says that they have one pattern.
	Groups []MapGroup `json:"groups,omitempty"`
	Shared bool       `json:"shared,omitempty"`
	// Choices are the predictors that a probability map could span.
	Choices []string `json:"choices,omitempty"`
}

// MapGroup is one level of the column that parts the points, with their number.
type MapGroup struct {
	Name  string `json:"name"`
	Total int    `json:"total"`
}

// Axis is divided into equal cells from Min to Max.
type Axis struct {
	Label string  `json:"label"`
	Min   float64 `json:"min"`
	Max   float64 `json:"max"`
	Cells int     `json:"cells"`
}

// MapPoints are the data to draw on top: at most 4,000, evenly thinned from Total.
type MapPoints struct {
	X []Number `json:"x"`
	Y []Number `json:"y"`
	// Class is 1 for a positive row or a made shot and 0 otherwise. Unmarked points have none.
	Class []int `json:"class,omitempty"`
	// Group is each point's place in MapLayout.Groups.
	Group []int `json:"group,omitempty"`
	Total int   `json:"total"`
}

// Bounds is the "bounds" event: the next points of the two curves.
type Bounds struct {
	Points []BoundsPoint `json:"points"`
}

// BoundsPoint is the sandwich at one moment, without margins.
type BoundsPoint struct {
	// Step rises through the whole run. A long fit is thinned to about 2,000 points.
	Step int `json:"step"`
	// Stage is start (the search for the starting q), fit (BBVI's ELBO and CHIVI's CUBO on one batch), measure (the
	// same on fresh draws, as they add up) or tighten (both from annealed weights).
	Stage string `json:"stage"`
	ELBO  Number `json:"elbo"`
	CUBO  Number `json:"cubo"`
	// Stages is the number of annealing stages behind a tighten point.
	Stages int `json:"stages,omitempty"`
	// Averaged is how many weights each one behind it is the mean of.
	Averaged int `json:"averaged,omitempty"`
}

// Posterior is one method's posterior at a step. As a "coefficients" event it has
// a value for each of Setup.Names. As a "heatmap" event it has one for each cell
// of Setup.Map, from (x0, y0) with x fastest. The last of each method is final.
// An "unexplained" event is like a heatmap, of the log intensity less what the intercept and the covariates give.
type Posterior struct {
	// Method is bbvi, chivi, laplace, ep or hmc.
	Method string   `json:"method"`
	Step   int      `json:"step"`
	Mean   []Number `json:"mean"`
	SD     []Number `json:"sd"`
}

// Search is the "search" event: the kernel search so far, whole. The grid may grow between events.
type Search struct {
	Lengths []float64 `json:"lengths"`
	SDs     []float64 `json:"sds"`
	// Evidence is the approximate log evidence at [sd][length]; null where not tried.
	Evidence   [][]Number `json:"evidence"`
	BestLength float64    `json:"best_length"`
	BestSD     float64    `json:"best_sd"`
	Done       bool       `json:"done"`
}
