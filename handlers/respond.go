package handlers

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"io"
	"mime"
	"net/http"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/go-chi/chi/v5"

	"sandwich/internal/text/fault"
)

const (
	maxJSONBytes = 1 << 20
	maxNameRunes = 200
)

var statuses = map[fault.Code]int{
	fault.Invalid:      http.StatusBadRequest,
	fault.Unauthorized: http.StatusUnauthorized,
	fault.Forbidden:    http.StatusForbidden,
	fault.NotFound:     http.StatusNotFound,
	fault.Conflict:     http.StatusConflict,
	fault.TooLarge:     http.StatusRequestEntityTooLarge,
	fault.Busy:         http.StatusServiceUnavailable,
	fault.StorageFull:  http.StatusInsufficientStorage,
	fault.Internal:     http.StatusInternalServerError,
}

type errorBody struct {
	Error string `json:"error"`
	Field string `json:"field,omitempty"`
	// Span is the characters of that field's text that are at fault, from and up to.
	Span *[2]int `json:"span,omitempty"`
}

func bodyOf(known *fault.Error) errorBody {
	return errorBody{Error: known.Message, Field: known.Field, Span: known.Span}
}

// handle adapts a route that returns its error, having written nothing.
func (s *server) handle(route func(http.ResponseWriter, *http.Request) error) http.HandlerFunc {
	return func(w http.ResponseWriter, r *http.Request) {
		if err := route(w, r); err != nil {
			s.fail(w, r, err)
		}
	}
}

// fail answers with an error. One that was not written for users goes to the log instead.
func (s *server) fail(w http.ResponseWriter, r *http.Request, err error) {
	known, ok := errors.AsType[*fault.Error](err)
	switch {
	case ok:
	case errors.Is(err, context.DeadlineExceeded), errors.Is(err, context.Canceled):
		known = &fault.Error{Code: fault.Busy, Message: "This took too long and was stopped. Try again, or ask for less."}
	default:
		// The pattern and not the address, which can hold a token or a run's id.
		s.log.Error("request failed", "method", r.Method, "route", chi.RouteContext(r.Context()).RoutePattern(), "error", err)
		known = &fault.Error{Code: fault.Internal, Message: "Something went wrong on the server. Its log has the details."}
	}
	switch known.Code {
	case fault.Busy:
		w.Header().Set("Retry-After", "5")
	case fault.Unauthorized:
		w.Header().Set("WWW-Authenticate", "Bearer")
	}
	if !strings.HasPrefix(r.URL.Path, "/api/") && strings.Contains(r.Header.Get("Accept"), "text/html") {
		s.errorPage(w, r, statuses[known.Code], known.Message)
		return
	}
	writeJSON(w, statuses[known.Code], bodyOf(known))
}

// reply answers 200 with a value as JSON.
func reply(w http.ResponseWriter, value any) error {
	body, err := json.Marshal(value)
	if err == nil {
		writeBody(w, http.StatusOK, body)
	}
	return err
}

func writeJSON(w http.ResponseWriter, status int, failure errorBody) {
	body, _ := json.Marshal(failure)
	writeBody(w, status, body)
}

func writeBody(w http.ResponseWriter, status int, body []byte) {
	w.Header().Set("Content-Type", "application/json")
	w.WriteHeader(status)
	_, _ = w.Write(append(body, '\n'))
}

// readJSON decodes a request's body, whatever its Content-Type claims.
func readJSON(w http.ResponseWriter, r *http.Request, into any) error {
	body, err := io.ReadAll(http.MaxBytesReader(w, r.Body, maxJSONBytes))
	if _, tooLarge := errors.AsType[*http.MaxBytesError](err); tooLarge {
		return fault.New(fault.TooLarge, "The request is larger than 1 MB. A file goes to POST /api/datasets.")
	}
	if err != nil {
		return fault.New(fault.Invalid, "The request broke off before its end.")
	}
	return decodeStrictly(body, "The request's body", into)
}

// decodeStrictly refuses unknown keys, since one that is ignored would hide a mistake.
func decodeStrictly(object []byte, what string, into any) error {
	if !bytes.HasPrefix(bytes.TrimSpace(object), []byte("{")) || !json.Valid(object) {
		return fault.New(fault.Invalid, "%s must be one valid JSON object.", what)
	}
	decoder := json.NewDecoder(bytes.NewReader(object))
	decoder.DisallowUnknownFields()
	err := decoder.Decode(into)
	if mismatch, ok := errors.AsType[*json.UnmarshalTypeError](err); ok {
		return fault.Setting(mismatch.Field, "%s cannot be a JSON %s.", mismatch.Field, mismatch.Value)
	}
	if err != nil {
		return fault.New(fault.Invalid, "%s cannot be used: %s.", what, strings.TrimPrefix(err.Error(), "json: "))
	}
	return nil
}

// setDownload makes the response a file to save. The name may be any text of a user's.
func setDownload(w http.ResponseWriter, name, contentType string) {
	name = strings.Map(func(r rune) rune {
		if strings.ContainsRune(`/\:*?"<>|`, r) {
			return '_'
		}
		return r
	}, printable(name))
	if name = strings.TrimLeft(name, ". "); name == "" {
		name = "download"
	}
	w.Header().Set("Content-Type", contentType)
	w.Header().Set("Content-Disposition", mime.FormatMediaType("attachment", map[string]string{"filename": name}))
}

// printable drops control characters, and those that reverse the direction of text.
func printable(text string) string {
	return strings.TrimSpace(strings.Map(func(r rune) rune {
		if unicode.In(r, unicode.Cc, unicode.Bidi_Control) {
			return -1
		}
		return r
	}, text))
}

// checkName returns a name that a user chose for a run or a data set, tidied.
func checkName(name string) (string, error) {
	switch name = printable(name); {
	case name == "":
		return "", fault.Setting("name", "The name cannot be empty.")
	case utf8.RuneCountInString(name) > maxNameRunes:
		return "", fault.Setting("name", "The name can have at most %d characters.", maxNameRunes)
	}
	return name, nil
}
