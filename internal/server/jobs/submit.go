package jobs

import (
	"cmp"
	"context"
	"encoding/json"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/dustin/go-humanize"

	"sandwich/internal/analysis/fit"
	"sandwich/internal/analysis/settings"
	"sandwich/internal/server/store"
	"sandwich/internal/text/fault"
)

// Request is a run that someone asks for.
type Request struct {
	Owner string
	// Name defaults to the data set and what sets the run apart.
	Name     string
	Kind     settings.Kind
	Source   Source
	Settings settings.Settings
}

// Receipt says that a run is stored and will be done.
type Receipt struct {
	ID string `json:"id"`
	// Notes say what the server changed in the request.
	Notes []string `json:"notes"`
}

// Submit checks a run and queues it.
func (q *Queue) Submit(ctx context.Context, request Request) (Receipt, error) {
	preview, err := q.estimate(ctx, request)
	if err != nil {
		return Receipt{}, err
	}
	receipt := Receipt{Notes: []string{}}
	if asked := request.Settings.Engine().MaxTime; asked > q.config.MaxTime {
		limit := settings.Duration(q.config.MaxTime)
		request.Settings.MaxTime = &limit
		receipt.Notes = append(receipt.Notes, fmt.Sprintf(
			"This server gives a run at most %v, so the time limit was lowered from %v.", limit, settings.Duration(asked)))
	}
	run := store.NewRun{Owner: request.Owner, Kind: string(request.Kind), Dataset: request.Source.ID, Memory: preview.Bytes}
	run.Name = cmp.Or(request.Name, request.Source.Name+": "+cmp.Or(preview.Title, string(request.Kind)))
	if run.Settings, err = json.Marshal(request.Settings); err != nil {
		return Receipt{}, err
	}
	if run.Notes, err = json.Marshal(receipt.Notes); err != nil {
		return Receipt{}, err
	}
	run.Keywords = keywords(run.Settings)
	if sample := request.Source.Sample; sample != nil {
		run.Keywords += " " + sample.Name + " " + sample.Title
	}
	if receipt.ID, err = q.store.AddRun(ctx, run, q.config.Limits); err != nil {
		return Receipt{}, err
	}
	q.wakeWorker(ctx)
	return receipt, nil
}

// estimate checks the settings against the table, and previews the run, with all the memory that it will need.
func (q *Queue) estimate(ctx context.Context, request Request) (preview fit.Preview, err error) {
	in, err := q.Tables.Inputs(ctx, request)
	if err != nil {
		return preview, err
	}
	err = q.checking.Do(ctx, func() (err error) {
		preview, err = q.config.Engine.Check(request.Kind, in.Table, in.Settings)
		return err
	})
	if err != nil {
		return preview, err
	}
	// Its worker may have to read the file again.
	preview.Bytes = max(preview.Bytes+in.bytes, in.peak)
	if preview.Bytes > q.config.Memory {
		return preview, fault.New(fault.TooLarge, "This run would need about %s of memory, and the server allows %s. "+
			"Use fewer rows or predictors, or a coarser grid, or ask the host to raise --max-memory.",
			humanize.Bytes(uint64(preview.Bytes)), humanize.Bytes(uint64(q.config.Memory)))
	}
	return preview, nil
}

// keywords returns the texts among a JSON value's values, at any depth.
func keywords(encoded json.RawMessage) string {
	var (
		words []string
		visit func(any)
	)
	visit = func(value any) {
		switch value := value.(type) {
		case string:
			words = append(words, value)
		case []any:
			for _, item := range value {
				visit(item)
			}
		case map[string]any:
			for _, key := range slices.Sorted(maps.Keys(value)) {
				visit(value[key])
			}
		}
	}
	var root any
	if json.Unmarshal(encoded, &root) == nil {
		visit(root)
	}
	return strings.Join(words, " ")
}
