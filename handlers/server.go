// Package handlers serves the pages, the JSON API and the WebSocket.
//
// To add routes, write a mount method in a file of their own, and call it from
// routes. respond.go, s.run, s.dataset and s.compute have what most routes need.
package handlers

import (
	"context"
	"log/slog"
	"net/http"
	"runtime"
	"time"

	"github.com/go-chi/chi/v5"
	"github.com/go-chi/chi/v5/middleware"

	"sandwich/internal/server/jobs"
	"sandwich/internal/server/store"
	"sandwich/internal/text/fault"
	"sandwich/static"
)

const (
	// A short computation waits for its turn for up to computePatience, and runs for up to computeLimit.
	computePatience = 10 * time.Second
	computeLimit    = 30 * time.Second
	// These are several times a large lecture hall. A viewer holds some kilobytes, and an upload 2 MB.
	maxViewers, maxUploads = 4000, 200
)

// Config is what the routes depend on.
type Config struct {
	Store  *store.Store
	Queue  *jobs.Queue
	Access Access
	Log    *slog.Logger
}

type server struct {
	store  *store.Store
	queue  *jobs.Queue
	access Access
	log    *slog.Logger
	pool   *jobs.Pool
}

// New returns the whole site.
func New(config Config) http.Handler {
	s := &server{
		store: config.Store, queue: config.Queue, access: config.Access, log: config.Log,
		pool: jobs.NewPool(max(2, runtime.GOMAXPROCS(0)), computePatience, config.Log),
	}
	return s.routes()
}

func (s *server) routes() http.Handler {
	r := chi.NewRouter()
	r.Use(s.recoverPanics, securityHeaders, s.checkHost, s.checkOrigin, middleware.GetHead)
	r.NotFound(s.authenticate(s.handle(func(_ http.ResponseWriter, r *http.Request) error {
		return fault.New(fault.NotFound, "There is nothing at %.80q.", r.URL.Path)
	})).ServeHTTP)
	r.MethodNotAllowed(func(w http.ResponseWriter, r *http.Request) {
		writeJSON(w, http.StatusMethodNotAllowed, errorBody{Error: "This address does not take " + r.Method + "."})
	})
	r.Get("/healthz", s.handle(s.health))
	r.Method(http.MethodGet, "/static/*", http.StripPrefix("/static/", s.serveFiles(static.Files)))
	r.Group(func(r chi.Router) {
		r.Use(s.authenticate)
		s.mountDatasets(r)
		s.mountRuns(r)
		s.mountExports(r)
		s.mountCompare(r)
		s.mountShare(r)
		s.mountLessons(r)
		s.mountPages(r)
	})
	return r
}

func (s *server) health(w http.ResponseWriter, r *http.Request) error {
	if err := s.store.Ping(r.Context()); err != nil {
		return fault.New(fault.Busy, "The database does not answer.")
	}
	return reply(w, map[string]string{"status": "ok"})
}

// compute answers with the JSON of a short computation, such as a lesson's or a map's. These have
// a small pool of their own, so a full queue does not delay them. ctx ends if the client leaves.
func (s *server) compute(w http.ResponseWriter, r *http.Request, work func(ctx context.Context) (any, error)) error {
	var result any
	err := s.pool.Do(r.Context(), func() (err error) {
		ctx, cancel := context.WithTimeout(r.Context(), computeLimit)
		defer cancel()
		result, err = work(ctx)
		return err
	})
	if err != nil {
		return err
	}
	return reply(w, result)
}
