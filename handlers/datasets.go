package handlers

import (
	"encoding/json"
	"io"
	"net/http"
	"strconv"
	"strings"
	"time"

	"github.com/go-chi/chi/v5"

	"sandwich/datasets"
	"sandwich/internal/server/jobs"
	"sandwich/internal/server/store"
	"sandwich/internal/text/fault"
	"sandwich/internal/text/words"
)

func (s *server) mountDatasets(r chi.Router) {
	r.Get("/api/samples", s.handle(func(w http.ResponseWriter, _ *http.Request) error {
		return reply(w, map[string]any{"samples": datasets.Samples()})
	}))
	r.With(s.atMost(maxUploads, "uploads")).Post("/api/datasets", s.handle(s.upload))
	r.Get("/api/datasets", s.handle(s.listDatasets))
	r.Get("/api/datasets/{id}", s.handle(s.getDataset))
	r.Get("/api/datasets/{id}/file", s.handle(s.downloadDataset))
	r.Patch("/api/datasets/{id}", s.handle(s.editDataset))
	r.Delete("/api/datasets/{id}", s.handle(s.deleteDataset))
}

// datasetEntry is a data set in a list.
type datasetEntry struct {
	ID      string    `json:"id"`
	Name    string    `json:"name"`
	Size    int64     `json:"size"`
	Created time.Time `json:"created,omitzero"`
	Runs    int       `json:"runs"`
	Mine    bool      `json:"mine"`
}

func newDatasetEntry(r *http.Request, d store.Dataset) datasetEntry {
	mine := d.Owner != "" && visitorOf(r).manages(d.Owner)
	return datasetEntry{ID: d.ID, Name: d.Name, Size: d.Size, Created: d.Created, Runs: d.Runs, Mine: mine}
}

// dataset returns a data set that the visitor may use.
func (s *server) dataset(r *http.Request, id string) (jobs.Source, error) {
	return s.queue.Tables.FindFor(r.Context(), visitorOf(r).owner, id)
}

// ownDataset returns the upload in the address, if the visitor may change it.
func (s *server) ownDataset(r *http.Request) (jobs.Source, error) {
	source, err := s.queue.Tables.Find(r.Context(), idOf(r))
	switch {
	case err != nil:
	case source.Sample != nil:
		err = fault.New(fault.Conflict, "A sample cannot be changed or deleted.")
	case !visitorOf(r).manages(source.Owner):
		err = fault.New(fault.Forbidden, "Only the browser that uploaded this data set, or the host, can change it.")
	}
	return source, err
}

// read parses a data set under its own options.
func (s *server) read(r *http.Request, source jobs.Source) (*jobs.Parsed, error) {
	var options datasets.Options
	if err := json.Unmarshal(source.Options, &options); err != nil {
		return nil, err
	}
	return s.queue.Tables.Read(r.Context(), source, options)
}

func replyDataset(w http.ResponseWriter, r *http.Request, source jobs.Source, parsed *jobs.Parsed) error {
	return reply(w, struct {
		datasetEntry
		datasets.Description
		Options        json.RawMessage  `json:"options"`
		Sample         *datasets.Sample `json:"sample,omitempty"`
		ReadingChanged string           `json:"reading_changed,omitempty"`
	}{newDatasetEntry(r, source.Dataset), parsed.Description, source.Options, source.Sample, readingChanged(source, parsed.Table)})
}

// readingChanged says how a stored file is now read otherwise than when it was stored, or returns "".
func readingChanged(source jobs.Source, table *datasets.Table) string {
	changes := table.ChangesSince(source.Edition)
	if source.Rows != table.Rows {
		changes = append(changes, "it has "+words.Count(table.Rows, "row")+" instead of "+words.Grouped(source.Rows))
	}
	if source.Sample != nil || len(changes) == 0 {
		return ""
	}
	return "This file is read better than when it was stored: " + strings.Join(changes, "; ") + ". Earlier runs keep their results, so a new run may differ from them."
}

func (s *server) listDatasets(w http.ResponseWriter, r *http.Request) error {
	all, err := s.store.Datasets(r.Context(), visitorOf(r).scope())
	if err != nil {
		return err
	}
	type entry struct {
		datasetEntry
		Rows int `json:"rows"`
	}
	entries := make([]entry, len(all))
	for i, d := range all {
		entries[i] = entry{newDatasetEntry(r, d), d.Rows}
	}
	return reply(w, map[string]any{"datasets": entries})
}

func (s *server) getDataset(w http.ResponseWriter, r *http.Request) error {
	source, err := s.dataset(r, idOf(r))
	if err != nil {
		return err
	}
	parsed, err := s.read(r, source)
	if err != nil {
		return err
	}
	if source.Sample != nil {
		source.Size = int64(len(source.Sample.Bytes()))
		_, source.Runs, err = s.store.Runs(r.Context(), store.RunFilter{Owner: visitorOf(r).scope(), Dataset: source.ID})
		if err != nil {
			return err
		}
	}
	return replyDataset(w, r, source, parsed)
}

func (s *server) downloadDataset(w http.ResponseWriter, r *http.Request) error {
	source, err := s.dataset(r, idOf(r))
	if err != nil {
		return err
	}
	setDownload(w, source.FileName, "application/octet-stream")
	if source.Sample == nil {
		// With a length, a client can tell a download that broke off.
		w.Header().Set("Content-Length", strconv.FormatInt(source.Size, 10))
	}
	_ = http.NewResponseController(w).SetWriteDeadline(time.Now().Add(transferLimit))
	_, _ = io.Copy(w, s.queue.Tables.Content(r.Context(), source))
	return nil
}

func (s *server) editDataset(w http.ResponseWriter, r *http.Request) error {
	source, err := s.ownDataset(r)
	if err != nil {
		return err
	}
	var edit struct {
		Name    *string           `json:"name"`
		Options *datasets.Options `json:"options"`
	}
	if err := readJSON(w, r, &edit); err != nil {
		return err
	}
	if edit.Name != nil {
		if source.Name, err = checkName(*edit.Name); err != nil {
			return err
		}
	}
	if edit.Options != nil {
		if source.Options, err = json.Marshal(edit.Options); err != nil {
			return err
		}
	}
	// Options under which the file cannot be read are not saved.
	parsed, err := s.read(r, source)
	if err != nil {
		return err
	}
	if edit.Options != nil {
		source.Rows, source.Edition = parsed.Table.Rows, datasets.Edition
	}
	if err := s.store.UpdateDataset(r.Context(), source.Dataset); err != nil {
		return err
	}
	return replyDataset(w, r, source, parsed)
}

func (s *server) deleteDataset(w http.ResponseWriter, r *http.Request) error {
	source, err := s.ownDataset(r)
	if err != nil {
		return err
	}
	if err := s.store.DeleteDataset(r.Context(), source.ID); err != nil {
		return err
	}
	s.queue.Tables.Forget(source.ID)
	return reply(w, map[string]string{"deleted": source.ID})
}
