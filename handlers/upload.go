package handlers

import (
	"cmp"
	"encoding/json"
	"errors"
	"io"
	"mime/multipart"
	"net/http"
	"strings"
	"time"

	"sandwich/datasets"
	"sandwich/internal/server/jobs"
	"sandwich/internal/server/store"
	"sandwich/internal/text/fault"
)

const (
	// maxUploadBytes leaves room for the form around the largest file.
	maxUploadBytes = datasets.MaxBytes + maxJSONBytes
	// A file may take transferLimit in all, as long as it never stalls for stallLimit.
	transferLimit = 30 * time.Minute
	stallLimit    = 30 * time.Second
)

var (
	errUploadTooLarge = fault.New(fault.TooLarge, "The file is larger than %d MB, which is the most that Sandwich reads.", datasets.MaxBytes>>20)
	errNoFile         = fault.Setting("file", `Send the file as the multipart form field "file", for example with curl -F file=@data.csv.`)
)

func (s *server) upload(w http.ResponseWriter, r *http.Request) error {
	if r.ContentLength > maxUploadBytes {
		return errUploadTooLarge
	}
	control, deadline := http.NewResponseController(w), time.Now().Add(transferLimit)
	_ = control.SetWriteDeadline(deadline.Add(transferLimit))
	r.Body = &stallLimitedBody{ReadCloser: http.MaxBytesReader(w, r.Body, maxUploadBytes), control: control, deadline: deadline}
	err := s.receive(w, r.WithContext(store.WithPatience(r.Context(), store.UploadPatience)))
	if err != nil {
		// A browser that is cut off while it sends reports a network error, and not our reason.
		_, _ = io.Copy(io.Discard, r.Body)
	}
	return err
}

func (s *server) receive(w http.ResponseWriter, r *http.Request) error {
	parts, err := r.MultipartReader()
	if err != nil {
		return errNoFile
	}
	form := uploadForm{parts: parts, options: json.RawMessage("{}")}
	file, err := form.nextFile()
	if err != nil {
		return err
	}
	if file == nil {
		return errNoFile
	}

	var parsed *jobs.Parsed
	added, err := s.store.AddDataset(r.Context(), visitorOf(r).owner, fileName(file), partReader{file}, func(d *store.Dataset) error {
		if another, err := form.nextFile(); err != nil || another != nil {
			return cmp.Or(err, fault.Setting("file", "Send one file at a time."))
		}
		d.Options = form.options
		if parsed, err = s.read(r, jobs.Source{Dataset: *d}); err != nil {
			return err
		}
		d.Rows, d.Edition = parsed.Table.Rows, datasets.Edition
		// Someone who has given up on an upload does not expect to find it.
		return r.Context().Err()
	})
	if err != nil {
		s.queue.Tables.Forget(added.ID)
		return err
	}
	return replyDataset(w, r, jobs.Source{Dataset: added}, parsed)
}

// uploadForm reads the fields of an upload in whatever order they come.
type uploadForm struct {
	parts   *multipart.Reader
	options json.RawMessage
}

// nextFile returns the next file, or nil at the end of the form.
func (f *uploadForm) nextFile() (*multipart.Part, error) {
	for {
		part, err := f.parts.NextPart()
		if err == io.EOF { //nolint:errorlint // A wrapped EOF is a form that was cut short.
			return nil, nil
		}
		if err != nil {
			return nil, brokenUpload(err)
		}
		switch part.FormName() {
		case "file":
			return part, nil
		case "options":
			if err := f.readOptions(part); err != nil {
				return nil, err
			}
		}
	}
}

func (f *uploadForm) readOptions(part io.Reader) error {
	text, err := io.ReadAll(io.LimitReader(partReader{part}, maxJSONBytes))
	if err != nil {
		return err
	}
	var options datasets.Options
	if err := decodeStrictly(text, "The options field", &options); err != nil {
		return err
	}
	f.options, err = json.Marshal(options)
	return err
}

// fileName keeps the end of a long name, where its extension is.
func fileName(part *multipart.Part) string {
	name := part.FileName()
	runes := []rune(printable(name[strings.LastIndexByte(name, '\\')+1:]))
	return cmp.Or(string(runes[max(0, len(runes)-maxNameRunes):]), "data")
}

// partReader tells the client's failures from the store's.
type partReader struct{ io.Reader }

func (p partReader) Read(into []byte) (int, error) {
	n, err := p.Reader.Read(into)
	if err != nil && !errors.Is(err, io.EOF) {
		err = brokenUpload(err)
	}
	return n, err
}

func brokenUpload(err error) error {
	if _, tooLarge := errors.AsType[*http.MaxBytesError](err); tooLarge {
		return errUploadTooLarge
	}
	return fault.Setting("file", "The upload broke off before its end, and nothing was kept. Try again.")
}

// stallLimitedBody swaps the server's short limit on reading a request for one on stalling.
type stallLimitedBody struct {
	io.ReadCloser
	control  *http.ResponseController
	deadline time.Time
	ended    bool
}

func (b *stallLimitedBody) Read(into []byte) (int, error) {
	// After the body, a deadline would cancel the request while the file is being parsed.
	if !b.ended {
		_ = b.control.SetReadDeadline(time.Now().Add(min(stallLimit, time.Until(b.deadline))))
	}
	n, err := b.ReadCloser.Read(into)
	b.ended = b.ended || err != nil
	return n, err
}
