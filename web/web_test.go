package web

import (
	"io/fs"
	"net/http"
	"regexp"
	"strings"
	"testing"

	"sandwich/models"
	"sandwich/static"
)

func render(t *testing.T, page Page) string {
	t.Helper()
	html, err := Render(page)
	if err != nil {
		t.Fatal(err)
	}
	return string(html)
}

func TestPagesLinkOnlyFilesThatAreEmbedded(t *testing.T) {
	links := regexp.MustCompile(`<(?:script|link|img)[^>]* (?:src|href)="([^"]*)"`)
	for _, name := range []string{"home", "dataset", "run", "runs"} {
		html := render(t, Page{Name: name})
		if !strings.Contains(html, "/static/js/pages/"+name+".js") {
			t.Errorf("%s does not load its script", name)
		}
		for _, link := range links.FindAllStringSubmatch(html, -1) {
			if _, err := fs.Stat(static.Files, strings.TrimPrefix(link[1], "/static/")); err != nil {
				t.Errorf("%s links %s, which is not embedded", name, link[1])
			}
		}
	}
}

func TestTheFormIsGivenEveryModel(t *testing.T) {
	html := render(t, Page{Name: "dataset"})
	for _, model := range models.List() {
		if !strings.Contains(html, `"name":"`+model.Name+`"`) {
			t.Errorf("the page does not list %s", model.Name)
		}
	}
}

func TestAnErrorPageKeepsItsMessageAsText(t *testing.T) {
	html := render(t, ErrorPage(http.StatusNotFound, "There is nothing at <b>."))
	if !strings.Contains(html, "There is nothing at &lt;b&gt;.") {
		t.Errorf("the message is missing or not escaped:\n%s", html)
	}
}

func TestAnUnknownPageIsAnError(t *testing.T) {
	if _, err := Render(Page{Name: "absent"}); err == nil {
		t.Error("got no error")
	}
}
