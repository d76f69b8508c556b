// Package event carries the messages of a run in progress to whoever watches it.
package event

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

// Progress is the "progress" event: what the run is doing now, in words.
type Progress struct {
	Message string `json:"message"`
	// Done of Total pieces are finished, when the work comes in pieces.
	Done  int `json:"done,omitempty"`
	Total int `json:"total,omitempty"`
}

// Watcher says who sees a run, and how much of it. The zero value sees nothing.
type Watcher struct {
	Emit Emit
	// Pictures asks for coefficients and heatmaps too, which take time to work out.
	Pictures bool
}

// Send passes an event on, if anyone watches.
func (w Watcher) Send(kind string, data any) {
	if w.Emit != nil {
		w.Emit(Event{Type: kind, Data: data})
	}
}

// Say tells what the run is doing now.
func (w Watcher) Say(message string) { w.Send("progress", Progress{Message: message}) }
