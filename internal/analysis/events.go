package analysis

import (
	"encoding/json"
	"fmt"
)

// Event is one message about a run in progress. In JSON it is Data's fields beside "type".
// A fit sends at most a few hundred, and a few megabytes in all, however long it runs.
type Event struct {
	Type string
	Data any
}

// Emit receives a run's events in order, from one goroutine at a time. It must not block.
type Emit func(Event)

// MarshalJSON flattens the event into one object.
func (e Event) MarshalJSON() ([]byte, error) {
	body, err := json.Marshal(e.Data)
	if err != nil {
		return nil, fmt.Errorf("encoding a %s event: %w", e.Type, err)
	}
	head := fmt.Appendf(nil, `{"type":%q`, e.Type)
	if len(body) > len("{}") {
		head = append(head, ',')
	}
	return append(head, body[1:]...), nil
}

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
	Notes    []string `json:"notes"`
	Warnings []string `json:"warnings"`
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
	// Choices are the predictors that a probability map could span.
	Choices []string `json:"choices,omitempty"`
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
}

// Posterior is one method's posterior at a step. As a "coefficients" event it has
// a value for each of Setup.Names. As a "heatmap" event it has one for each cell
// of Setup.Map, from (x0, y0) with x fastest. The last of each method is final.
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

// Progress is the "progress" event: what the run is doing now, in words.
type Progress struct {
	Message string `json:"message"`
	// Done of Total pieces are finished, when the work comes in pieces.
	Done  int `json:"done,omitempty"`
	Total int `json:"total,omitempty"`
}

// CrossvalResult is the `crossval` object.
type CrossvalResult struct {
	Rows    int                      `json:"rows"`
	Methods map[string]CrossvalScore `json:"methods"`
	// Scheme says how the rows were split: "10 folds", "50 random 90/10 splits".
	Scheme string `json:"scheme"`
	// Measure says what Error is: "error rate" for a classifier, else "root mean squared error".
	Measure string   `json:"measure"`
	Notes   []string `json:"notes"`
}

// CrossvalScore is one method's performance on held-out rows.
type CrossvalScore struct {
	Error   Number `json:"error"`
	ErrorSD Number `json:"error_sd"`
	LogLoss Number `json:"log_loss"`
}
