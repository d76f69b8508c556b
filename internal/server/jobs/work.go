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

// runNext claims the next run, if any may start, and sees it to its end. ctx ends when the process stops.
func (q *Queue) runNext(ctx context.Context) {
	// A run waits for the database however long it is away.
	ctx = store.WithPatience(ctx, math.MaxInt64)
	runCtx, cancel := context.WithCancelCause(ctx)
	defer cancel(nil)
	place := &slot{cancel: cancel}
	attempt, err := q.store.Claim(ctx, func(queue []store.Waiting) (store.Waiting, bool) {
		taken := q.slots.take(place, queue)
		return place.Waiting, taken
	})
	if attempt == nil {
		q.slots.free(place)
		if err != nil {
			q.config.Log.Warn("could not claim a run", "error", err)
		}
		return
	}
	(&execution{Queue: q, attempt: attempt, cancel: cancel}).do(ctx, runCtx)
	q.slots.free(place)
	q.fillSlots(ctx)
}

// execution is one attempt at a run.
type execution struct {
	*Queue
	attempt *store.Attempt
	cancel  context.CancelCauseFunc
}

// do computes until runCtx ends, and stores what came of it.
func (e *execution) do(ctx, runCtx context.Context) {
	began := time.Now()
	log := e.config.Log.With("run", logName(e.attempt.Run.ID))
	log.Info("run started", "kind", e.attempt.Run.Kind, "attempt", e.attempt.Run.Attempt)

	events := newRecorder(e.attempt)
	var result json.RawMessage
	var failure error
	returned := make(chan struct{})
	go func() {
		defer close(returned)
		failure = catchPanic(log, func() (err error) {
			result, err = e.compute(runCtx, events.emit)
			return err
		})
	}()

	var outcome string
	err := events.record(runCtx, returned)
	if err == nil {
		err = failure
	}
	if err == nil {
		outcome, err = "done", e.finish(ctx, result)
	}
	if err != nil {
		e.cancel(err)
		outcome = e.endWithoutResult(ctx, context.Cause(runCtx))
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

func (e *execution) compute(ctx context.Context, emit event.Emit) (json.RawMessage, error) {
	run := e.attempt.Run
	asked, err := settings.Parse(run.Settings)
	if err != nil {
		return nil, err
	}
	source, err := e.Tables.Find(ctx, run.Dataset)
	if err != nil {
		return nil, err
	}
	in, err := e.Tables.inputs(ctx, Request{Owner: run.Owner, Source: source, Settings: asked}, true)
	if err != nil {
		return nil, err
	}
	// The analysis keeps to max_time itself, and ends with a result. This is for one that does not.
	limit := asked.Engine().MaxTime
	overrun := time.AfterFunc(limit+limit/2+e.config.Grace, func() {
		e.cancel(fault.New(fault.Invalid, "The run went far past its time limit of %v and was stopped. "+
			"Try fewer rows or predictors, or a coarser grid.", settings.Duration(limit)))
	})
	defer overrun.Stop()
	result, err := e.config.Engine.Run(ctx, settings.Kind(run.Kind), in.Table, in.Settings, emit)
	// What an interrupted analysis returns is not its result.
	if err = cmp.Or(context.Cause(ctx), err); err != nil {
		return nil, err
	}
	return json.Marshal(result)
}

func (e *execution) finish(ctx context.Context, result json.RawMessage) error {
	// What a list of runs shows of a result of any kind.
	var brief struct {
		Rows     json.RawMessage `json:"rows,omitempty"`
		Model    json.RawMessage `json:"model,omitempty"`
		Evidence json.RawMessage `json:"evidence,omitempty"`
		Sentence json.RawMessage `json:"sentence,omitempty"`
		Outcome  json.RawMessage `json:"outcome,omitempty"`
		Decided  json.RawMessage `json:"decided,omitempty"`
		Answer   json.RawMessage `json:"answer,omitempty"`
		Grade    json.RawMessage `json:"grade,omitempty"`
		Factor   json.RawMessage `json:"bayes_factor,omitempty"`
		Null     json.RawMessage `json:"null,omitempty"`
		Advice   []struct {
			Topic string `json:"topic,omitempty"`
		} `json:"advice,omitempty"`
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
	return e.attempt.Finish(ctx, result, summary, words)
}

// endWithoutResult records why the run has no result, and returns that in a word for the log.
func (e *execution) endWithoutResult(ctx context.Context, cause error) string {
	switch {
	case errors.Is(cause, store.ErrSuperseded):
		if err := e.attempt.RetractCrash(ctx); err != nil {
			return "taken over: " + err.Error()
		}
		return "cancelled or taken over"
	case ctx.Err() != nil:
		if err := e.attempt.Release(store.WithPatience(context.WithoutCancel(ctx), stopPatience)); err != nil {
			return "interrupted: " + err.Error()
		}
		return "queued again"
	}
	message := fault.From(cause).Message
	// This must be stored in the end, or the run would show as running for ever.
	for {
		err := e.attempt.Fail(ctx, message)
		if err == nil || errors.Is(err, store.ErrSuperseded) || !sleep(ctx, watchdogInterval) {
			return "failed: " + message
		}
	}
}
