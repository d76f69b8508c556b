// Package awaited stands in for the functions of internal/analysis until they exist.
package awaited

import (
	"context"
	"errors"
	"time"

	"sandwich/datasets"
	"sandwich/internal/analysis"
)

type Kind string

const (
	KindFit        Kind = "fit"
	DefaultMaxTime      = time.Minute
)

type Cost struct{ Bytes int64 }

var errMissing = errors.New("The analysis is not built yet.")

func Check(Kind, *datasets.Table, analysis.Settings) (Cost, error) { return Cost{}, nil }
func Run(context.Context, Kind, *datasets.Table, analysis.Settings, analysis.Emit) (any, error) {
	return nil, errMissing
}
func Redraw(context.Context, *datasets.Table, analysis.Settings) (any, error) { return nil, errMissing }
func CommandLine(Kind, string, analysis.Settings) string                      { return "" }
