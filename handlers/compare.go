package handlers

import (
	"bytes"
	"context"
	"crypto/sha256"
	"encoding/json"
	"errors"
	"io"
	"net/http"

	"github.com/go-chi/chi/v5"

	"sandwich/internal/analysis/compare"
	"sandwich/internal/analysis/settings"
	"sandwich/internal/server/jobs"
	"sandwich/internal/server/store"
	"sandwich/internal/text/fault"
	"sandwich/internal/text/words"
	"sandwich/web"
)

const maxRunsCompared = 64

func (s *server) mountCompare(r chi.Router) {
	r.Get("/compare", s.page(web.Page{Name: "compare", Section: "compare"}))
	r.Get("/compare/{id}", s.handle(s.comparisonPage))
	r.Post("/api/comparisons", s.handle(s.compareRuns))
}

func (s *server) comparisonPage(w http.ResponseWriter, r *http.Request) error {
	run, err := s.run(r)
	if err != nil {
		return err
	}
	if settings.Kind(run.Kind) != settings.Compare {
		http.Redirect(w, r, "/runs/"+run.ID, http.StatusSeeOther)
		return nil
	}
	return writePage(w, http.StatusOK, web.Page{Name: "comparison", Section: "compare"})
}

// compareRuns queues a comparison whose candidates are the models of past runs.
func (s *server) compareRuns(w http.ResponseWriter, r *http.Request) error {
	var body struct {
		Runs []string `json:"runs"`
	}
	if err := readJSON(w, r, &body); err != nil {
		return err
	}
	if len(body.Runs) > maxRunsCompared {
		return fault.Setting("runs", "At most %d runs can be compared at once.", maxRunsCompared)
	}
	past, sources := make([]compare.PastRun, len(body.Runs)), make([]jobs.Source, len(body.Runs))
	for i, id := range body.Runs {
		var err error
		if past[i], sources[i], err = s.pastRun(r, id); err != nil {
			return err
		}
	}
	asked, err := compare.SettingsFor(past)
	if err != nil {
		return err
	}
	if err := s.checkOneFile(r.Context(), sources); err != nil {
		return err
	}
	receipt, err := s.queue.Submit(r.Context(), jobs.Request{
		Owner: visitorOf(r).owner, Kind: settings.Compare, Source: sources[0], Settings: asked,
	})
	if err != nil {
		return err
	}
	return reply(w, receipt)
}

func (s *server) pastRun(r *http.Request, id string) (past compare.PastRun, source jobs.Source, err error) {
	run, err := s.store.Run(r.Context(), id)
	if err != nil {
		return past, source, err
	}
	if run.State != store.Done || settings.Kind(run.Kind) != settings.Fit {
		return past, source, fault.Setting("runs", "%s is not a finished fit, so it has no evidence to compare.", words.Quoted(run.Name))
	}
	past.Name = run.Name
	source, err = s.dataset(r, run.Dataset)
	if err != nil {
		return past, source, err
	}
	return past, source, errors.Join(json.Unmarshal(run.Settings, &past.Asked), json.Unmarshal(run.Result, &past.Result))
}

// checkOneFile allows a file that was uploaded twice. In two different files, one name may mean two predictors.
func (s *server) checkOneFile(ctx context.Context, sources []jobs.Source) error {
	digests := map[string][]byte{}
	for _, source := range sources {
		if source.ID == sources[0].ID {
			continue
		}
		for _, one := range []jobs.Source{sources[0], source} {
			if digests[one.ID] != nil {
				continue
			}
			hash := sha256.New()
			if _, err := io.Copy(hash, s.queue.Tables.Content(ctx, one)); err != nil {
				return err
			}
			digests[one.ID] = hash.Sum(nil)
		}
		if !bytes.Equal(digests[source.ID], digests[sources[0].ID]) {
			return fault.Setting("runs", "These runs are on different files, %s and %s. Put their predictors in one file, and compare them there.", words.Quoted(sources[0].Name), words.Quoted(source.Name))
		}
	}
	return nil
}
