package app

import (
	"os"
	"path/filepath"

	"sandwich/internal/server/store"
)

// urlFile, in the data folder, tells a second Sandwich where the one that has the folder is.
const urlFile = "sandwich.url"

// LocalURL returns the address of the server that has a data folder, or "" if it is a shared one.
func LocalURL(dir string) string {
	url, _ := os.ReadFile(filepath.Join(dir, urlFile))
	return string(url)
}

// recordURL is called with the folder locked, and returns what undoes it. It does no harm if it fails.
func recordURL(config store.Config, links Links) (forget func()) {
	if config.URL != "" {
		return func() {}
	}
	path := filepath.Join(config.Dir, urlFile)
	forget = func() { _ = os.Remove(path) }
	if forget(); links.HostToken == "" {
		_ = os.WriteFile(path, []byte(links.URL), 0o600)
	}
	return forget
}
