package handlers

import (
	"bytes"
	"encoding/json"
	"net/http"
	"slices"
	"strings"

	"github.com/go-chi/chi/v5"

	"sandwich/internal/analysis/export"
	"sandwich/internal/analysis/settings"
	"sandwich/internal/server/store"
	"sandwich/internal/text/fault"
	"sandwich/internal/text/words"
)

func (s *server) mountExports(r chi.Router) {
	r.Get("/api/runs/{id}/exports", s.handle(s.listExports))
	r.Get("/api/runs/{id}/exports/{file}", s.handle(s.sendExport))
}

// withExports calls use with the name and the files of the run in the address, in the pool for short computations.
func (s *server) withExports(r *http.Request, use func(name string, files []export.File) error) error {
	run, err := s.run(r)
	if err != nil {
		return err
	}
	if run.State != store.Done {
		return fault.New(fault.Conflict, "Only a run that is done can be exported, and this one is %s.", run.State)
	}
	object := s.newRunObject(r, run)
	finished := export.Run{Name: run.Name, Kind: settings.Kind(run.Kind), Data: object.DatasetName, Command: object.Command, PowerShell: object.PowerShell, Finished: run.Finished, Result: run.Result}
	if err := json.Unmarshal(run.Notes, &finished.Notes); err != nil {
		return err
	}
	return s.pool.Do(r.Context(), func() error {
		if finished.Events, err = s.queue.History(r.Context(), run.ID); err != nil {
			return err
		}
		files, err := export.Files(finished)
		if err != nil {
			return err
		}
		return use(run.Name, files)
	})
}

func (s *server) listExports(w http.ResponseWriter, r *http.Request) error {
	var listed []export.File
	if err := s.withExports(r, func(_ string, files []export.File) error {
		listed = files
		return nil
	}); err != nil {
		return err
	}
	return reply(w, map[string]any{"files": listed})
}

func (s *server) sendExport(w http.ResponseWriter, r *http.Request) error {
	wanted := chi.URLParam(r, "file")
	var content bytes.Buffer
	var saveAs, contentType string
	if err := s.withExports(r, func(name string, files []export.File) error {
		names := make([]string, len(files))
		for i, file := range files {
			names[i] = file.Name
		}
		i := slices.Index(names, wanted)
		if i < 0 {
			return fault.New(fault.NotFound, "This run has no %.80q. It has %s.", wanted, words.List(names))
		}
		saveAs, contentType = strings.ReplaceAll(name, ": ", " ")+" "+wanted, files[i].ContentType
		return files[i].Write(&content)
	}); err != nil {
		return err
	}
	setDownload(w, saveAs, contentType)
	_, _ = content.WriteTo(w)
	return nil
}
