package handlers

import (
	"context"
	"encoding/json"
	"net/http"

	"sandwich/internal/analysis"
	"sandwich/internal/server/jobs"
	"sandwich/internal/text/fault"
)

// draftObject is a draft as the API shows it.
type draftObject struct {
	analysis.Draft
	Error *errorBody `json:"error,omitempty"`
}

// checkDraft says what starting a run would do. A fault in the settings is part of the answer.
func (s *server) checkDraft(w http.ResponseWriter, r *http.Request) error {
	var fields map[string]json.RawMessage
	if err := readJSON(w, r, &fields); err != nil {
		return err
	}
	suggest := false
	if value, ok := fields["suggest"]; ok && json.Unmarshal(value, &suggest) != nil {
		return fault.Setting("suggest", "suggest must be true or false, not %.40s.", value)
	}
	delete(fields, "suggest")
	request, err := s.requestFor(r, fields)
	var in jobs.Inputs
	if err == nil {
		in, err = s.queue.Tables.Inputs(r.Context(), request)
	}
	if err != nil {
		if request.Source.ID == "" {
			return err
		}
		object, err := withFault(analysis.Draft{}, err)
		if err != nil {
			return err
		}
		return reply(w, object)
	}
	return s.compute(w, r, func(context.Context) (any, error) {
		return withFault(analysis.Review(request.Kind, in.Table, in.Settings, suggest))
	})
}

// withFault puts an error of the settings into the answer, and passes any other on.
func withFault(draft analysis.Draft, err error) (draftObject, error) {
	if err == nil {
		return draftObject{Draft: draft}, nil
	}
	if known := fault.From(err); known.Code == fault.Invalid {
		return draftObject{draft, new(bodyOf(known))}, nil
	}
	return draftObject{}, err
}
