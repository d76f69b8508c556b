// Package apptest starts the real application for a test.
package apptest

import (
	"sync"
	"testing"

	"sandwich/internal/dev/storetest"
	"sandwich/internal/server/app"
	"sandwich/internal/server/jobs"
	"sandwich/internal/server/store"
)

// Start serves an empty data folder on loopback until the test ends, and returns the URL.
func Start(t testing.TB) string {
	t.Helper()
	server, _ := StartWith(t, Config(storetest.SQLite(t)))
	return server.URL
}

// Config returns the configuration that Start uses, on the given data.
func Config(data store.Config) app.Config {
	return app.Config{Addr: "127.0.0.1:0", Store: data, Jobs: jobs.Config{Workers: app.DefaultWorkers()}, Log: data.Log}
}

// StartWith starts a server. It stops when the test ends, or earlier at a call of stop.
func StartWith(t testing.TB, config app.Config) (server *app.Server, stop func()) {
	t.Helper()
	server, err := app.Start(t.Context(), config)
	if err != nil {
		t.Fatal(err)
	}
	stop = sync.OnceFunc(func() {
		if err := server.Stop(); err != nil {
			t.Error(err)
		}
	})
	t.Cleanup(stop)
	return server, stop
}
