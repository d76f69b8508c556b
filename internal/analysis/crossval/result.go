package crossval

import (
	"sandwich/internal/analysis/advice"
	"sandwich/internal/analysis/fit"
)

// Result is the `crossval` object.
type Result struct {
	Rows    int              `json:"rows"`
	Methods map[string]Score `json:"methods"`
	// Scheme says how the rows were split: "10 folds", "50 random 90/10 splits".
	Scheme string `json:"scheme"`
	// Measure says what Error is: "error rate" for a classifier, else "root mean squared error".
	Measure string `json:"measure"`
	advice.Remarks
	// Answer is CHIVI's error in a few words, for a list.
	Answer  string `json:"answer"`
	Version string `json:"version"`
}

// Score is one method's performance on held-out rows.
type Score struct {
	Error   fit.Number `json:"error"`
	ErrorSD fit.Number `json:"error_sd"`
	LogLoss fit.Number `json:"log_loss"`
}
