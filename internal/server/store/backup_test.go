package store_test

import (
	"bytes"
	"database/sql"
	"os"
	"path/filepath"
	"reflect"
	"runtime"
	"slices"
	"strings"
	"testing"
	"testing/iotest"
	"time"

	"sandwich/internal/dev/storetest"
	"sandwich/internal/server/store"
	"sandwich/internal/text/fault"
)

func wantPrivate(t *testing.T, pattern string) {
	t.Helper()
	paths := must(filepath.Glob(pattern))
	if len(paths) == 0 {
		t.Errorf("nothing matches %s", pattern)
	}
	for _, path := range paths {
		if mode := must(os.Stat(path)).Mode(); mode&0o077 != 0 && runtime.GOOS != "windows" {
			t.Errorf("%s has mode %v", path, mode)
		}
	}
}

func TestABackupOfALiveServerRestoresToEitherDatabase(t *testing.T) {
	storetest.Each(t, func(t *testing.T, config store.Config) {
		s, content := storetest.Open(t, config), noise(1<<20+5)
		d := must(upload(t, s, "é.csv", bytes.NewReader(content)))
		done, running := must(s.AddRun(t.Context(), newRun("ann", "007", d.ID), roomy)), queueRun(t, s, "ann", "")
		attempt := claimFirst(t, s)
		check(t, attempt.Append(t.Context(), []byte("123")))
		check(t, attempt.Finish(t.Context(), []byte(`{"a":1}`), []byte(`{}`), ""))
		claimFirst(t, s)
		secret := must(s.Secret(t.Context(), "tokens"))

		path := filepath.Join(t.TempDir(), "it's 100% #1.db")
		must(upload(t, s, "in progress", midway(noise(2<<20), func() {
			if contents := must(store.Backup(t.Context(), config, path)); contents != (store.Contents{Datasets: 1, Runs: 2}) {
				t.Errorf("the backup holds %+v", contents)
			}
		})))
		wantPrivate(t, filepath.Dir(path)+"/*")
		_, err := store.Backup(t.Context(), config, path)
		wantFault(t, err, fault.Conflict, "exists already")

		storetest.Each(t, func(t *testing.T, target store.Config) {
			must(store.Restore(t.Context(), target, path))
			_, err := store.Restore(t.Context(), target, path)
			wantFault(t, err, fault.Conflict, "already")

			restored := storetest.Open(t, target)
			check(t, iotest.TestReader(restored.Content(t.Context(), must(restored.Dataset(t.Context(), d.ID))), content))
			if got, want := must(restored.Run(t.Context(), done)), must(s.Run(t.Context(), done)); !reflect.DeepEqual(got, want) {
				t.Errorf("got %+v, want %+v", got, want)
			}
			if events := must(restored.Events(t.Context(), done, 1, 0)); len(events) != 1 || string(events[0]) != "123" {
				t.Errorf("the events are %q", events)
			}
			if queue := must(restored.Waiting(t.Context())); !slices.Equal(queue, []store.Waiting{{ID: running, Owner: "ann"}}) {
				t.Errorf("the queue is %+v", queue)
			}
			if must(restored.Secret(t.Context(), "tokens")) != secret {
				t.Error("the links have changed")
			}
		})
	})
}

func TestABackupHoldsEveryTable(t *testing.T) {
	config := storetest.SQLite(t)
	storetest.Open(t, config)
	db := must(sql.Open("sqlite", filepath.Join(config.Dir, "sandwich.db")))
	defer db.Close()
	var tables string
	check(t, db.QueryRow(`SELECT group_concat(name ORDER BY name) FROM sqlite_schema WHERE type = 'table'
		AND name NOT LIKE 'river%' AND name NOT LIKE 'sqlite%' AND name <> 'schema_versions'`).Scan(&tables))
	if want := strings.Join(slices.Sorted(slices.Values(store.DataTables)), ","); tables != want {
		t.Errorf("the schema has %s, and a backup %s", tables, want)
	}
}

func TestTheFirstReleasesDataAreBackedUpUnchanged(t *testing.T) {
	config, path := storetest.SQLite(t), filepath.Join(t.TempDir(), "backup.db")
	check(t, os.CopyFS(config.Dir, os.DirFS("../../../testdata/data-folder-1")))
	source := filepath.Join(config.Dir, "sandwich.db")
	before := must(os.ReadFile(source))
	must(store.Backup(t.Context(), config, path))
	if !bytes.Equal(before, must(os.ReadFile(source))) {
		t.Error("the backup changed the data")
	}
	storetest.Each(t, func(t *testing.T, target store.Config) {
		must(store.Restore(t.Context(), target, path))
		if _, total, err := storetest.Open(t, target).Runs(t.Context(), store.RunFilter{Limit: 9}); err != nil || total != 3 {
			t.Errorf("there are %d runs (%v)", total, err)
		}
	})
}

func TestAFailedCopyLeavesNothing(t *testing.T) {
	config, dir := storetest.SQLite(t), t.TempDir()
	_, err := store.Backup(t.Context(), config, filepath.Join(dir, "backup.db"))
	wantFault(t, err, fault.NotFound, "--data")

	other := filepath.Join(dir, "table.csv")
	check(t, os.WriteFile(other, []byte(strings.Repeat("a,b\n", 500)), 0o600))
	_, err = store.Restore(t.Context(), config, other)
	wantFault(t, err, fault.Invalid, "no data of Sandwich's")
	if left := must(filepath.Glob(config.Dir + "/sandwich.db*")); len(left) != 0 {
		t.Errorf("it left %v", left)
	}

	storetest.Open(t, config)
	_, err = store.Backup(t.Context(), config, filepath.Join(dir, "missing", "backup.db"))
	wantFault(t, err, fault.Invalid, "Cannot write")
	_, err = store.Restore(t.Context(), config, other)
	wantFault(t, err, fault.Conflict, "Another Sandwich server")
}

func TestADatabasePutInPlaceByHandBecomesPrivate(t *testing.T) {
	config := storetest.SQLite(t)
	check(t, os.CopyFS(config.Dir, os.DirFS("../../../testdata/data-folder-1")))
	check(t, os.Chmod(filepath.Join(config.Dir, "sandwich.db"), 0o644))
	queueRun(t, storetest.Open(t, config), "ann", "")
	wantPrivate(t, config.Dir+"/*")
}

func TestADeleteDoesNotWaitForABackup(t *testing.T) {
	config := storetest.SQLite(t)
	s, path := storetest.Open(t, config), filepath.Join(config.Dir, "sandwich.db")
	d := must(upload(t, s, "large", bytes.NewReader(noise(4<<20))))
	db := must(sql.Open("sqlite", path))
	defer db.Close()
	backup := must(db.Begin())
	check(t, backup.QueryRow(`SELECT COUNT(*) FROM dataset_chunks`).Scan(new(int)))

	// A checkpoint that waits for the reader takes 10 s, and there would be one for each megabyte.
	began := time.Now()
	check(t, s.DeleteDataset(t.Context(), d.ID))
	must(s.Recover(t.Context(), 1, working))
	queueRun(t, s, "ann", "")
	if took := time.Since(began); took >= 10*time.Second {
		t.Errorf("the writes took %v", took)
	}

	check(t, backup.Rollback())
	must(s.Recover(t.Context(), 1, working))
	if size := must(os.Stat(path)).Size() + must(os.Stat(path+"-wal")).Size(); size > 1<<20 {
		t.Errorf("after the backup the files still have %d bytes", size)
	}
}
