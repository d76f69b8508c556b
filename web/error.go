package web

import "net/http"

var errorTitles = map[int]string{
	http.StatusNotFound:     "Not found",
	http.StatusUnauthorized: "This server needs its link",
	http.StatusForbidden:    "This is not open to you",
}

// ErrorPage is the page for a request that failed with an HTTP status.
func ErrorPage(status int, message string) Page {
	title, ok := errorTitles[status]
	if !ok {
		title = "That did not work"
	}
	return Page{Name: "error", Data: struct {
		Title, Message string
		// LockedOut leaves out the links, which would all fail in the same way.
		LockedOut bool
	}{title, message, status == http.StatusUnauthorized}}
}
