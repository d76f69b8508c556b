package jobs

import (
	"bytes"
	"context"
	"encoding/json"
	"slices"

	"sandwich/internal/server/store"
)

// transcript is every message that a viewer of a run should have had by now.
type transcript struct {
	messages []json.RawMessage
	// generation changes when the messages start afresh: at a new place in the queue, or a new attempt.
	generation int
	ended      bool

	status  store.Status
	batches int
}

// updated returns the transcript with whatever has been stored since.
func (t transcript) updated(ctx context.Context, s *store.Store, id string) (transcript, error) {
	// The status is read first. If it says that the run has ended, the events are complete.
	status, err := s.Status(ctx, id)
	if err != nil {
		return t, err
	}
	if status.State == store.Queued {
		if status != t.status {
			t = transcript{generation: t.generation + 1, status: status, messages: []json.RawMessage{stateMessage(status)}}
		}
		return t, nil
	}
	if status.Attempt != t.status.Attempt {
		t = transcript{generation: t.generation + 1, messages: []json.RawMessage{stateMessage(store.Status{State: store.Running})}}
	}
	t.status = status

	batches, err := s.Events(ctx, id, status.Attempt, t.batches)
	if err != nil {
		return t, err
	}
	t.batches += len(batches)
	for _, batch := range batches {
		for line := range bytes.Lines(batch) {
			t.messages = append(t.messages, line[:len(line)-1])
		}
	}
	if t.ended = status.State.Ended(); t.ended {
		t.messages = append(t.messages, stateMessage(status))
	}
	if status.State == store.Done {
		run, err := s.Run(ctx, id)
		if err != nil {
			return t, err
		}
		t.messages = append(t.messages, slices.Concat([]byte(`{"type":"result","result":`), run.Result, []byte("}")))
	}
	return t, nil
}

// deleted ends the transcript of a run that has gone.
func (t transcript) deleted() transcript {
	t.messages = append(t.messages, stateMessage(store.Status{State: store.Cancelled, Error: "This run was deleted."}))
	t.ended = true
	return t
}

func stateMessage(status store.Status) json.RawMessage {
	encoded, _ := json.Marshal(struct {
		Type  string      `json:"type"`
		State store.State `json:"state"`
		Place int         `json:"place,omitempty"`
		Error string      `json:"error,omitempty"`
	}{"state", status.State, status.Place, status.Error})
	return encoded
}

// History returns the messages that a viewer who connected now would get at once.
func (q *Queue) History(ctx context.Context, id string) ([]json.RawMessage, error) {
	t, err := transcript{}.updated(ctx, q.store, id)
	return t.messages, err
}
