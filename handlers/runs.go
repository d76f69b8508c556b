package handlers

import (
	"cmp"
	"context"
	"encoding/json"
	"net/http"
	"net/url"
	"strconv"
	"time"

	"github.com/go-chi/chi/v5"

	"sandwich/internal/analysis/fit"
	"sandwich/internal/analysis/settings"
	"sandwich/internal/server/jobs"
	"sandwich/internal/server/store"
	"sandwich/internal/text/fault"
)

const (
	defaultPageSize = 100
	maxPageSize     = 1000
)

func (s *server) mountRuns(r chi.Router) {
	r.Get("/api/settings", s.handle(func(w http.ResponseWriter, _ *http.Request) error {
		return reply(w, map[string]any{"settings": settings.All()})
	}))
	r.Post("/api/check", s.handle(s.checkDraft))
	r.Post("/api/runs", s.handle(s.startRun))
	r.Get("/api/runs", s.handle(s.listRuns))
	r.Get("/api/runs/{id}", s.handle(s.getRun))
	r.Patch("/api/runs/{id}", s.handle(s.renameRun))
	r.Delete("/api/runs/{id}", s.handle(s.deleteRun))
	r.Post("/api/runs/{id}/cancel", s.handle(s.cancelRun))
	r.Post("/api/runs/{id}/map", s.handle(s.redrawMap))
	r.Get("/api/runs/{id}/history", s.handle(s.history))
	r.With(s.atMost(maxViewers, "viewers")).Get("/api/runs/{id}/events", s.handle(s.streamEvents))
}

// runObject is a run as the API shows it.
type runObject struct {
	ID          string          `json:"id"`
	Name        string          `json:"name"`
	Kind        string          `json:"kind"`
	Dataset     string          `json:"dataset"`
	DatasetName string          `json:"dataset_name"`
	State       store.State     `json:"state"`
	Place       int             `json:"place,omitempty"`
	Error       string          `json:"error,omitempty"`
	Created     time.Time       `json:"created"`
	Started     time.Time       `json:"started,omitzero"`
	Finished    time.Time       `json:"finished,omitzero"`
	Mine        bool            `json:"mine"`
	Command     string          `json:"command"`
	PowerShell  string          `json:"command_powershell"`
	Notes       json.RawMessage `json:"notes"`
	Settings    json.RawMessage `json:"settings"`
	Result      json.RawMessage `json:"result"`
}

func (s *server) newRunObject(r *http.Request, run store.Run) runObject {
	object := runObject{
		ID: run.ID, Name: run.Name, Kind: run.Kind, Dataset: run.Dataset, DatasetName: run.DatasetName,
		State: run.State, Place: run.Place, Error: run.Error, Created: run.Created, Started: run.Started, Finished: run.Finished,
		Mine: visitorOf(r).manages(run.Owner), Notes: run.Notes, Settings: run.Settings, Result: run.Result,
	}
	file := run.FileName
	if file == "" {
		file, object.DatasetName = run.Dataset, run.Dataset
		if sample, err := s.queue.Tables.Find(r.Context(), run.Dataset); err == nil {
			object.DatasetName = sample.Name
		}
	}
	var asked settings.Settings
	if json.Unmarshal(run.Settings, &asked) == nil {
		// A command names files. One that was deleted keeps its id.
		asked, _ = asked.WithFiles(func(id string) (settings.File, error) {
			if upload, err := s.store.Dataset(r.Context(), id); err == nil {
				return settings.File{Name: upload.FileName}, nil
			}
			return settings.File{Name: id}, nil
		})
		object.Command = settings.CommandLine(settings.Kind(run.Kind), file, asked)
		object.PowerShell = settings.PowerShellLine(settings.Kind(run.Kind), file, asked)
	}
	return object
}

// idOf returns the {id} in the address. The router leaves it escaped if the client escaped a colon.
func idOf(r *http.Request) string {
	id := chi.URLParam(r, "id")
	if unescaped, err := url.PathUnescape(id); err == nil {
		return unescaped
	}
	return id
}

// run returns the run in the address. Anyone who was let in and knows that address may see it.
func (s *server) run(r *http.Request) (store.Run, error) { return s.store.Run(r.Context(), idOf(r)) }

// ownRun returns the run in the address, if the visitor may change it.
func (s *server) ownRun(r *http.Request) (store.Run, error) {
	run, err := s.run(r)
	if err == nil && !visitorOf(r).manages(run.Owner) {
		err = fault.New(fault.Forbidden, "Only the browser that started this run, or the host, can change it.")
	}
	return run, err
}

// requestFor reads the run that a body asks for.
func (s *server) requestFor(r *http.Request, fields map[string]json.RawMessage) (request jobs.Request, err error) {
	var dataset, kind, name string
	for key, into := range map[string]*string{"dataset": &dataset, "kind": &kind, "name": &name} {
		if value, ok := fields[key]; ok && json.Unmarshal(value, into) != nil {
			return request, fault.Setting(key, "%s must be text, not %.40s.", key, value)
		}
		delete(fields, key)
	}
	if dataset == "" {
		return request, fault.Setting("dataset", `Say which data to use: "dataset" is the id of an upload, or sample:NAME.`)
	}
	request = jobs.Request{Owner: visitorOf(r).owner, Kind: cmp.Or(settings.Kind(kind), settings.Fit)}
	if printable(name) != "" {
		if request.Name, err = checkName(name); err != nil {
			return request, err
		}
	}
	if request.Source, err = s.dataset(r, dataset); err != nil {
		return request, err
	}
	request.Settings, err = settingsFor(request.Source, fields)
	return request, err
}

func (s *server) startRun(w http.ResponseWriter, r *http.Request) error {
	var fields map[string]json.RawMessage
	if err := readJSON(w, r, &fields); err != nil {
		return err
	}
	request, err := s.requestFor(r, fields)
	if err != nil {
		return err
	}
	receipt, err := s.queue.Submit(r.Context(), request)
	if err != nil {
		return err
	}
	return reply(w, receipt)
}

// settingsFor lays a request's settings over a data set's reading options. The run
// keeps this copy, so a later correction to the data set does not change it.
func settingsFor(source jobs.Source, fields map[string]json.RawMessage) (settings.Settings, error) {
	var inherited map[string]json.RawMessage
	if err := json.Unmarshal(source.Options, &inherited); err != nil {
		return settings.Settings{}, err
	}
	for key, value := range inherited {
		if _, given := fields[key]; !given {
			fields[key] = value
		}
	}
	merged, err := json.Marshal(fields)
	if err != nil {
		return settings.Settings{}, err
	}
	asked, err := settings.Parse(merged)
	if err != nil || source.Sample == nil {
		return asked, err
	}
	// As on the command line, so that a run's command repeats it.
	suited, err := settings.Parse(source.Sample.Settings)
	return asked.ForSample(suited), err
}

func (s *server) listRuns(w http.ResponseWriter, r *http.Request) (err error) {
	query := r.URL.Query()
	filter := store.RunFilter{Owner: visitorOf(r).scope(), Dataset: query.Get("dataset"), Search: query.Get("q")}
	if filter.Limit, err = countIn(query, "limit", defaultPageSize); err != nil {
		return err
	}
	if filter.Offset, err = countIn(query, "offset", 0); err != nil {
		return err
	}
	filter.Limit = min(filter.Limit, maxPageSize)
	runs, total, err := s.store.Runs(r.Context(), filter)
	if err != nil {
		return err
	}
	objects := make([]runObject, len(runs))
	for i, run := range runs {
		objects[i] = s.newRunObject(r, run)
	}
	return reply(w, map[string]any{"runs": objects, "total": total})
}

func countIn(query url.Values, name string, otherwise int) (int, error) {
	if query.Get(name) == "" {
		return otherwise, nil
	}
	n, err := strconv.Atoi(query.Get(name))
	if err != nil || n < 0 {
		return 0, fault.Setting(name, "%s must be a whole number from 0.", name)
	}
	return n, nil
}

func (s *server) getRun(w http.ResponseWriter, r *http.Request) error {
	run, err := s.run(r)
	if err != nil {
		return err
	}
	return reply(w, s.newRunObject(r, run))
}

func (s *server) renameRun(w http.ResponseWriter, r *http.Request) error {
	run, err := s.ownRun(r)
	if err != nil {
		return err
	}
	var edit struct {
		Name string `json:"name"`
	}
	if err := readJSON(w, r, &edit); err != nil {
		return err
	}
	if run.Name, err = checkName(edit.Name); err != nil {
		return err
	}
	if err := s.store.RenameRun(r.Context(), run.ID, run.Name); err != nil {
		return err
	}
	return reply(w, s.newRunObject(r, run))
}

func (s *server) cancelRun(w http.ResponseWriter, r *http.Request) error {
	run, err := s.ownRun(r)
	if err != nil {
		return err
	}
	if err := s.store.CancelRun(r.Context(), run.ID); err != nil {
		return err
	}
	return s.getRun(w, r)
}

func (s *server) deleteRun(w http.ResponseWriter, r *http.Request) error {
	run, err := s.ownRun(r)
	if err != nil {
		return err
	}
	if err := s.store.DeleteRun(r.Context(), run.ID); err != nil {
		return err
	}
	return reply(w, map[string]string{"deleted": run.ID})
}

func (s *server) redrawMap(w http.ResponseWriter, r *http.Request) error {
	run, err := s.run(r)
	if err != nil {
		return err
	}
	if run.State != store.Done || settings.Kind(run.Kind) != settings.Fit {
		return fault.New(fault.Conflict, "Only a finished fit has maps to redraw.")
	}
	// A guest who was sent the run must not see more of its data than the run shows.
	source, err := s.dataset(r, run.Dataset)
	if err != nil {
		return err
	}
	var request struct {
		Map settings.List `json:"map"`
	}
	if err := readJSON(w, r, &request); err != nil {
		return err
	}
	var result struct {
		Settings settings.Settings `json:"settings"`
	}
	if err := json.Unmarshal(run.Result, &result); err != nil {
		return err
	}
	result.Settings.Map = request.Map
	in, err := s.queue.Tables.Inputs(r.Context(), jobs.Request{Owner: visitorOf(r).owner, Source: source, Settings: result.Settings})
	if err != nil {
		return err
	}
	return s.compute(w, r, func(ctx context.Context) (any, error) { return fit.Redraw(ctx, in.Table, in.Settings) })
}
