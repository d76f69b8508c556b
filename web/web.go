// Package web renders the dashboard's pages. Each is a shell that its JavaScript
// module fills from the JSON API.
//
// A page called NAME is templates/pages/NAME.html, which defines "title" and
// "main". The layout links static/js/pages/NAME.js and static/css/pages/NAME.css
// when they exist.
package web

import (
	"bytes"
	"embed"
	"fmt"
	"html/template"
	"io/fs"
	"path"
	"strings"
	"sync"

	"sandwich/internal/analysis/settings"
	"sandwich/models"
	"sandwich/static"
)

//go:embed templates
var templates embed.FS

// Page says what to render.
type Page struct {
	// Name is the template's file name without .html.
	Name string
	// Section is the entry of the navigation bar to mark: home, runs, compare or learn.
	Section string
	// Data reaches the template as .Data.
	Data any
}

// Render returns the page's HTML.
func Render(page Page) ([]byte, error) {
	parsed, ok := pages()[page.Name]
	if !ok {
		return nil, fmt.Errorf("there is no page called %q", page.Name)
	}
	var html bytes.Buffer
	if err := parsed.Execute(&html, page); err != nil {
		return nil, fmt.Errorf("rendering the %s page: %w", page.Name, err)
	}
	return html.Bytes(), nil
}

// pages parses the embedded templates once. It panics only on a fault in them, which a test finds.
var pages = sync.OnceValue(func() map[string]*template.Template {
	layout := template.Must(template.New("layout.html").
		Funcs(template.FuncMap{"asset": asset, "chartBases": sync.OnceValue(chartBases), "models": models.List, "settings": settings.All}).
		ParseFS(templates, "templates/layout.html", "templates/partials/*.html"))
	files, _ := fs.Glob(templates, "templates/pages/*.html") // The pattern is valid.
	parsed := make(map[string]*template.Template, len(files))
	for _, file := range files {
		name := strings.TrimSuffix(path.Base(file), ".html")
		parsed[name] = template.Must(template.Must(layout.Clone()).ParseFS(templates, file))
	}
	return parsed
})

// asset returns the address of a page's own script or style sheet, or "" when it has none.
func asset(kind, page string) string {
	file := kind + "/pages/" + page + "." + kind
	if _, err := fs.Stat(static.Files, file); err != nil {
		return ""
	}
	return "/static/" + file
}
