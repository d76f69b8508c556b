package jobs

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"math"
	"time"

	"sandwich/internal/analysis/event"
	"sandwich/internal/analysis/settings"
	"sandwich/internal/server/store"
	"sandwich/internal/text/fault"
)

// takeTurn claims the next run, if any may start, and sees it to its end. ctx ends when the process stops.
func (q *Queue) takeTurn(ctx context.Context) {
	// A run waits for the database however long it is away.
	ctx = store.WithPatience(ctx, math.MaxInt64)
	runCtx, cancel := context.WithCancelCause(ctx)
	defer cancel(nil)
	h := &hold{cancel: cancel}
	attempt, err := q.store.Claim(ctx, func(queue []store.Waiting) (store.Waiting, bool) {
		taken := q.slots.take(h, queue)
		return h.Waiting, taken
	})
	if attempt == nil {
		q.slots.free(h)
		if err != nil {
			q.config.Log.Warn("could not claim a run", "error", err)
		}
		return
	}
	w := &work{Queue: q, attempt: attempt, cancel: cancel}
	w.do(ctx, runCtx)
	q.slots.free(h)
	q.fillSlots(ctx)
}

// work is one attempt at a run.
type work struct {
	*Queue
	attempt *store.Attempt
	cancel  context.CancelCauseFunc
}

// do computes until runCtx ends, and stores what came of it.
func (w *work) do(ctx, runCtx context.Context) {
	began := time.Now()
	log := w.config.Log.With("run", logName(w.attempt.Run.ID))
	log.Info("run started", "kind", w.attempt.Run.Kind, "attempt", w.attempt.Run.Attempt)

	events := newRecorder(w.attempt)
	var (
		result   json.RawMessage
		failure  error
		returned = make(chan struct{})
	)
	go func() {
		defer close(returned)
		failure = guard(log, func() (err error) {
			result, err = w.compute(runCtx, events.emit)
			return err
		})
	}()

	var outcome string
	err := events.record(runCtx, returned)
	if err == nil {
		err = failure
	}
	if err == nil {
		outcome, err = "done", w.finish(ctx, result)
	}
	if err != nil {
		w.cancel(err)
		outcome = w.abandon(ctx, context.Cause(runCtx))
	}
	log.Info("run ended", "outcome", outcome, "took", time.Since(began).Round(time.Millisecond))

	// The slot stays taken while the computation still holds its memory.
	select {
	case <-returned:
	case <-ctx.Done():
		select {
		case <-returned:
		case <-time.After(stopPatience):
		}
	}
}

func (w *work) compute(ctx context.Context, emit event.Emit) (json.RawMessage, error) {
	run := w.attempt.Run
	asked, err := settings.Parse(run.Settings)
	if err != nil {
		return nil, err
	}
	source, err := w.Tables.Find(ctx, run.Dataset)
	if err != nil {
		return nil, err
	}
	parsed, err := w.Tables.readForRun(ctx, source, asked.Options())
	if err != nil {
		return nil, err
	}
	// The analysis keeps to max_time itself, and ends with a result. This is for one that does not.
	limit := asked.Engine().MaxTime
	overrun := time.AfterFunc(limit+limit/2+w.config.Grace, func() {
		w.cancel(fault.New(fault.Invalid, "The run went far past its time limit of %v and was stopped. "+
			"Try fewer rows or predictors, or a coarser grid.", settings.Duration(limit)))
	})
	defer overrun.Stop()
	result, err := w.config.Engine.Run(ctx, settings.Kind(run.Kind), parsed.Table, asked, emit)
	// What an interrupted analysis returns is not its result.
	if err = cmp.Or(context.Cause(ctx), err); err != nil {
		return nil, err
	}
	return json.Marshal(result)
}

func (w *work) finish(ctx context.Context, result json.RawMessage) error {
	// What a list of runs shows of a result of any kind.
	var brief struct {
		Rows     json.RawMessage `json:"rows,omitempty"`
		Model    json.RawMessage `json:"model,omitempty"`
		Evidence json.RawMessage `json:"evidence,omitempty"`
		Sentence json.RawMessage `json:"sentence,omitempty"`
		Outcome  json.RawMessage `json:"outcome,omitempty"`
		Decided  json.RawMessage `json:"decided,omitempty"`
	}
	if err := json.Unmarshal(result, &brief); err != nil {
		return fmt.Errorf("the result is not an object: %w", err)
	}
	summary, err := json.Marshal(brief)
	if err != nil {
		return err
	}
	// The model, response and status, which the settings may have left to the defaults.
	var evidence struct{ Status string }
	var outcome struct{ Response string }
	_, _ = json.Unmarshal(brief.Evidence, &evidence), json.Unmarshal(brief.Outcome, &outcome)
	words := keywords(brief.Model) + " " + outcome.Response + " " + evidence.Status
	return w.attempt.Finish(ctx, result, summary, words)
}

// abandon records why the run has no result, and returns that in a word for the log.
func (w *work) abandon(ctx context.Context, cause error) string {
	switch {
	case errors.Is(cause, store.ErrSuperseded):
		if err := w.attempt.RetractCrash(ctx); err != nil {
			return "taken over: " + err.Error()
		}
		return "cancelled or taken over"
	case ctx.Err() != nil:
		if err := w.attempt.Release(store.WithPatience(context.WithoutCancel(ctx), stopPatience)); err != nil {
			return "interrupted: " + err.Error()
		}
		return "queued again"
	}
	message := fault.From(cause).Message
	// This must be stored in the end, or the run would show as running for ever.
	for {
		err := w.attempt.Fail(ctx, message)
		if err == nil || errors.Is(err, store.ErrSuperseded) || !pause(ctx, time.Second) {
			return "failed: " + message
		}
	}
}
