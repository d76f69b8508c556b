package handlers

import (
	"bytes"
	"compress/gzip"
	"crypto/sha256"
	"fmt"
	"io/fs"
	"mime"
	"net/http"
	"path"
	"strings"
	"sync"
	"time"

	"sandwich/internal/text/fault"
)

// These are not left to the system, whose table is wrong on some Windows machines.
var textTypes = map[string]string{
	".js":  "text/javascript; charset=utf-8",
	".mjs": "text/javascript; charset=utf-8",
	".css": "text/css; charset=utf-8",
	".svg": "image/svg+xml",
}

// asset is an embedded file, prepared once for a room of browsers on one Wi-Fi.
type asset struct {
	contentType, hash string
	plain             []byte
	// zipped is nil for a file that is not text.
	zipped func() []byte
}

func loadAsset(files fs.FS, name string) (*asset, error) {
	plain, err := fs.ReadFile(files, name)
	if err != nil {
		return nil, fault.New(fault.NotFound, "There is no file %.80q.", name)
	}
	sum := sha256.Sum256(plain)
	a := &asset{plain: plain, hash: fmt.Sprintf("%x", sum[:12]), contentType: mime.TypeByExtension(path.Ext(name))}
	if contentType, ok := textTypes[path.Ext(name)]; ok {
		a.contentType = contentType
		a.zipped = sync.OnceValue(func() []byte {
			var zipped bytes.Buffer
			writer := gzip.NewWriter(&zipped)
			_, _ = writer.Write(plain)
			_ = writer.Close()
			return zipped.Bytes()
		})
	}
	return a, nil
}

// serveFiles serves embedded files compressed, and lets browsers keep them until the binary changes.
func (s *server) serveFiles(files fs.FS) http.Handler {
	var loaded sync.Map
	return s.handle(func(w http.ResponseWriter, r *http.Request) error {
		entry, ok := loaded.Load(r.URL.Path)
		if !ok {
			fresh, err := loadAsset(files, r.URL.Path)
			if err != nil {
				return err
			}
			entry, _ = loaded.LoadOrStore(r.URL.Path, fresh)
		}
		a := entry.(*asset)
		header, body, tag := w.Header(), a.plain, a.hash
		if a.zipped != nil && strings.Contains(r.Header.Get("Accept-Encoding"), "gzip") {
			body, tag = a.zipped(), tag+"-gzip"
			header.Set("Content-Encoding", "gzip")
		}
		if a.contentType != "" {
			header.Set("Content-Type", a.contentType)
		}
		header.Set("Cache-Control", "no-cache")
		header.Set("ETag", `"`+tag+`"`)
		header.Set("Vary", "Accept-Encoding")
		http.ServeContent(w, r, "", time.Time{}, bytes.NewReader(body))
		return nil
	})
}
