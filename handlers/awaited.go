package handlers

// Placeholders until pages.go exists. Delete this file then, and serve static.Files in server.go.

import (
	"embed"
	"net/http"

	"github.com/go-chi/chi/v5"
)

var staticFiles embed.FS

func (s *server) mountPages(chi.Router) {}

// errorPage shows a browser why it cannot have a page.
func (s *server) errorPage(w http.ResponseWriter, _ *http.Request, status int, message string) {
	http.Error(w, message, status)
}
