package handlers

import (
	"net/http"

	"github.com/go-chi/chi/v5"

	"sandwich/web"
)

func (s *server) mountPages(r chi.Router) {
	r.Get("/", s.page(web.Page{Name: "home", Section: "home"}))
	r.Get("/datasets/{id}", s.page(web.Page{Name: "dataset"}))
	r.Get("/runs", s.page(web.Page{Name: "runs", Section: "runs"}))
	r.Get("/runs/{id}", s.handle(s.runPage))
}

// page serves a page that is the same for every request.
func (s *server) page(page web.Page) http.HandlerFunc {
	return s.handle(func(w http.ResponseWriter, _ *http.Request) error {
		return writePage(w, http.StatusOK, page)
	})
}

func (s *server) runPage(w http.ResponseWriter, r *http.Request) error {
	if _, err := s.run(r); err != nil {
		return err
	}
	return writePage(w, http.StatusOK, web.Page{Name: "run", Section: "runs"})
}

// errorPage shows a browser why it cannot have a page.
func (s *server) errorPage(w http.ResponseWriter, _ *http.Request, status int, message string) {
	if err := writePage(w, status, web.ErrorPage(status, message)); err != nil {
		s.log.Error("rendering the error page", "error", err)
		http.Error(w, message, status)
	}
}

func writePage(w http.ResponseWriter, status int, page web.Page) error {
	html, err := web.Render(page)
	if err != nil {
		return err
	}
	w.Header().Set("Content-Type", "text/html; charset=utf-8")
	w.WriteHeader(status)
	_, _ = w.Write(html)
	return nil
}
