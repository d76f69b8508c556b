package store_test

import (
	"bytes"
	"database/sql"
	"encoding/json"
	"errors"
	"io"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"testing/iotest"

	"sandwich/internal/dev/jobstest"
	"sandwich/internal/dev/storetest"
	"sandwich/internal/server/store"
	"sandwich/internal/text/fault"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func check(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func wantFault(t *testing.T, err error, code fault.Code, words string) {
	t.Helper()
	if err == nil || fault.From(err).Code != code || !strings.Contains(err.Error(), words) {
		t.Fatalf("got %v, want a fault of kind %s that says %q", err, code, words)
	}
}

func noise(size int) []byte {
	content := make([]byte, size)
	_, _ = rand.NewChaCha8([32]byte{}).Read(content)
	return content
}

func upload(t *testing.T, s *store.Store, name string, content io.Reader) (store.Dataset, error) {
	return s.AddDataset(t.Context(), "ann", name, content, func(d *store.Dataset) error {
		d.Rows, d.Options = 3, json.RawMessage(`{}`)
		return nil
	})
}

func newRun(owner, name, dataset string) store.NewRun {
	return store.NewRun{Owner: owner, Name: name, Kind: "fit", Dataset: dataset, Notes: []byte(`[]`), Settings: []byte(`{}`)}
}

var roomy = store.QueueLimits{Total: 100, PerOwner: 100}

func queueRun(t *testing.T, s *store.Store, owner, name string) string {
	return must(s.AddRun(t.Context(), newRun(owner, name, "sample:pima"), roomy))
}

func claimFirst(t *testing.T, s *store.Store) *store.Attempt {
	return must(s.Claim(t.Context(), func(queue []store.Waiting) (store.Waiting, bool) { return queue[0], true }))
}

func TestOriginalBytesOutlastARestart(t *testing.T) {
	storetest.Each(t, func(t *testing.T, config store.Config) {
		s := storetest.Open(t, config)
		content := noise(2<<20 + 17)
		added := must(upload(t, s, "a\x00b\xff.csv", bytes.NewReader(content)))
		secret := must(s.Secret(t.Context(), "tokens"))
		check(t, s.Close())

		s = storetest.Open(t, config)
		found := must(s.Dataset(t.Context(), added.ID))
		if found.Name != "a\uFFFDb\uFFFD.csv" || found.Rows != 3 || !found.Created.Equal(added.Created) {
			t.Errorf("got %+v", found)
		}
		check(t, iotest.TestReader(s.Content(t.Context(), found), content))
		if again := must(s.Secret(t.Context(), "tokens")); again != secret {
			t.Error("the secret changed")
		}
	})
}

// The cap counts every stored byte, so an upload that exactly fills it shows that nothing else is held.
func TestFailedAndDeletedUploadsLeaveNothing(t *testing.T) {
	storetest.Each(t, func(t *testing.T, config store.Config) {
		const limit = 3 << 20
		config.MaxBytes, config.MaxBytesEach = limit, limit
		s := storetest.Open(t, config)
		broken := errors.New("broken")

		if _, err := upload(t, s, "cut", io.MultiReader(bytes.NewReader(noise(2<<20)), iotest.ErrReader(broken))); !errors.Is(err, broken) {
			t.Fatal(err)
		}
		_, err := s.AddDataset(t.Context(), "ann", "unreadable", bytes.NewReader(noise(10)), func(d *store.Dataset) error {
			if _, err := s.Dataset(t.Context(), d.ID); err == nil {
				t.Error("an upload is visible before it is accepted")
			}
			return broken
		})
		if !errors.Is(err, broken) {
			t.Fatal(err)
		}
		_, err = upload(t, s, "too much", bytes.NewReader(noise(limit+1)))
		wantFault(t, err, fault.StorageFull, "--max-storage")

		full := must(upload(t, s, "just fits", bytes.NewReader(noise(limit))))
		_, err = s.AddRun(t.Context(), newRun("ann", "", full.ID), roomy)
		wantFault(t, err, fault.StorageFull, "Delete")
		check(t, s.DeleteDataset(t.Context(), full.ID))
		if config.Dir != "" {
			if size := must(os.Stat(filepath.Join(config.Dir, "sandwich.db"))).Size(); size > 1<<20 {
				t.Errorf("the file still has %d bytes", size)
			}
		}
		must(upload(t, s, "fits again", bytes.NewReader(noise(limit))))
	})
}

// closer stands for a process that dies in the middle of an upload.
type closer struct{ *store.Store }

func (c closer) Read([]byte) (int, error) { return 0, errors.Join(c.Close(), errors.New("died")) }

func TestAnUploadCutShortByACrashIsCleared(t *testing.T) {
	storetest.Each(t, func(t *testing.T, config store.Config) {
		config.MaxBytes, config.MaxBytesEach = 2<<20, 2<<20
		s := storetest.Open(t, config)
		_, _ = upload(t, s, "half", io.MultiReader(bytes.NewReader(noise(1<<20)), closer{s}))

		s = storetest.Open(t, config)
		_, err := upload(t, s, "whole", bytes.NewReader(noise(2<<20)))
		wantFault(t, err, fault.StorageFull, "")
		s.SetGrace(0)
		jobstest.Eventually(t, "the remains are cleared", func() bool {
			must(s.Recover(t.Context(), 3, working))
			_, err := upload(t, s, "whole", bytes.NewReader(noise(2<<20)))
			return err == nil
		})
	})
}

func TestDeletingADatasetTakesItsRuns(t *testing.T) {
	storetest.Each(t, func(t *testing.T, config store.Config) {
		s := storetest.Open(t, config)
		d := must(upload(t, s, "a.csv", strings.NewReader("x")))
		id := must(s.AddRun(t.Context(), newRun("ann", "", d.ID), roomy))
		other := queueRun(t, s, "ann", "")
		attempt := claimFirst(t, s)
		check(t, attempt.Append(t.Context(), []byte("{}\n")))
		if runs := must(s.Dataset(t.Context(), d.ID)).Runs; runs != 1 {
			t.Errorf("it counts %d runs", runs)
		}

		check(t, s.DeleteDataset(t.Context(), d.ID))
		_, err := s.Run(t.Context(), id)
		wantFault(t, err, fault.NotFound, "no run")
		if left := must(s.Events(t.Context(), id, 1, 0)); len(left) != 0 {
			t.Error("its events remain")
		}
		must(s.Run(t.Context(), other))
		_, err = s.AddRun(t.Context(), newRun("ann", "", d.ID), roomy)
		wantFault(t, err, fault.NotFound, "no data set")
	})
}

func TestOneGuestCannotFillTheStorage(t *testing.T) {
	storetest.Each(t, func(t *testing.T, config store.Config) {
		config.MaxBytes = 10_000
		s := storetest.Open(t, config)
		add := func(owner string, size int) (store.Dataset, error) {
			return s.AddDataset(t.Context(), owner, "a.csv", bytes.NewReader(noise(size)), func(*store.Dataset) error { return nil })
		}
		first := must(add("ann", 600))
		_, err := add("ann", 401)
		wantFault(t, err, fault.StorageFull, "your 1.0 kB share")

		queueRun(t, s, "ann", "")
		attempt := claimFirst(t, s)
		if attempt.Room != 400 {
			t.Errorf("her run has room for %d bytes", attempt.Room)
		}
		check(t, attempt.Append(t.Context(), noise(400)))
		_, err = s.AddRun(t.Context(), newRun("ann", "", "sample:pima"), roomy)
		wantFault(t, err, fault.StorageFull, "--max-storage-each")

		must(add("bob", 1000))
		must(add(store.HostOwner, 7000))
		check(t, s.DeleteDataset(t.Context(), first.ID))
		must(add("ann", 600))
	})
}

func TestSearch(t *testing.T) {
	test := func(t *testing.T, config store.Config) {
		s := storetest.Open(t, config)
		d := must(upload(t, s, "Économie.csv", strings.NewReader("x")))
		must(s.AddRun(t.Context(), newRun("ann", "first", d.ID), roomy))
		queueRun(t, s, "ann", "100% sure")
		queueRun(t, s, "cy", "ΟΔΌΣ Москва İzmir (x|y)")
		queueRun(t, s, "bob", `it's a\b`)
		for _, c := range []struct {
			filter store.RunFilter
			want   []string
			total  int
		}{
			{store.RunFilter{Limit: 9}, []string{`it's a\b`, "ΟΔΌΣ Москва İzmir (x|y)", "100% sure", "first"}, 4},
			{store.RunFilter{Limit: 1, Offset: 2}, []string{"100% sure"}, 4},
			{store.RunFilter{Limit: 9, Search: "οδός мОСКВА izmir (X|"}, []string{"ΟΔΌΣ Москва İzmir (x|y)"}, 1},
			{store.RunFilter{Limit: 9, Search: "f.rst"}, nil, 0},
			{store.RunFilter{Limit: 9, Search: "ècon"}, nil, 0},
			{store.RunFilter{Limit: 9, Search: strings.Repeat("é", 5000)}, nil, 0},
			{store.RunFilter{Limit: 9, Owner: "ann", Dataset: "sample:pima"}, []string{"100% sure"}, 1},
			{store.RunFilter{Limit: 9, Search: "FIRST éCON"}, []string{"first"}, 1},
			{store.RunFilter{Limit: 9, Search: "%"}, []string{"100% sure"}, 1},
			{store.RunFilter{Limit: 9, Search: `'s a\`}, []string{`it's a\b`}, 1},
			{store.RunFilter{Limit: 9, Search: "_"}, nil, 0},
			{store.RunFilter{Limit: 9, Search: strings.Repeat("\x00 ", 5000)}, nil, 0},
		} {
			runs, total, err := s.Runs(t.Context(), c.filter)
			check(t, err)
			var names []string
			for _, run := range runs {
				names = append(names, run.Name)
			}
			if !slices.Equal(names, c.want) || total != c.total {
				t.Errorf("%.60v found %q of %d, want %q of %d", c.filter, names, total, c.want, c.total)
			}
		}
	}
	storetest.Each(t, test)
	for _, encoding := range []string{"UTF8", "SQL_ASCII"} {
		t.Run("C locale in "+encoding, func(t *testing.T) {
			test(t, storetest.PostgresWith(t, "TEMPLATE template0 LOCALE 'C' ENCODING "+encoding))
		})
	}
}

func TestNewerDataAreRefused(t *testing.T) {
	storetest.Each(t, func(t *testing.T, config store.Config) {
		check(t, storetest.Open(t, config).Close())
		driver, address := "pgx", config.URL
		if address == "" {
			driver, address = "sqlite", filepath.Join(config.Dir, "sandwich.db")
		}
		db := must(sql.Open(driver, address))
		must(db.Exec(`INSERT INTO schema_versions (version_id, is_applied) VALUES (999, TRUE)`))
		check(t, db.Close())
		_, err := store.Open(t.Context(), config)
		wantFault(t, err, fault.Conflict, "newer Sandwich")
	})
}

func TestDataFolders(t *testing.T) {
	config := storetest.SQLite(t)
	config.Dir = filepath.Join(config.Dir, "new folder #1 100%")
	storetest.Open(t, config)
	_, err := store.Open(t.Context(), config)
	wantFault(t, err, fault.Conflict, "Another Sandwich server is using the data folder "+config.Dir)

	config.Dir = filepath.Join(config.Dir, "sandwich.db")
	_, err = store.Open(t.Context(), config)
	wantFault(t, err, fault.Invalid, "--data")

	config.Dir = t.TempDir()
	check(t, os.WriteFile(filepath.Join(config.Dir, "sandwich.db"), noise(8192), 0o600))
	_, err = store.Open(t.Context(), config)
	wantFault(t, err, fault.Internal, "Restore a backup")
}

func TestABadDatabaseURLIsNotRepeated(t *testing.T) {
	_, err := store.Open(t.Context(), store.Config{URL: "postgres://ann:hunter2@localhost:port/db"})
	wantFault(t, err, fault.Invalid, "--database must be")
	if strings.Contains(err.Error(), "hunter2") {
		t.Error("the message shows the password")
	}
}

func TestAFullDiskDamagesNothing(t *testing.T) {
	config := storetest.SQLite(t)
	s := storetest.Open(t, config)
	content := noise(300_000)
	kept := must(upload(t, s, "kept", bytes.NewReader(content)))
	check(t, s.LimitFile(2<<20))

	_, err := upload(t, s, "large", bytes.NewReader(noise(3<<20)))
	wantFault(t, err, fault.StorageFull, "disk is full")
	check(t, iotest.TestReader(s.Content(t.Context(), kept), content))
	must(upload(t, s, "small", bytes.NewReader(content)))
	if all := must(s.Datasets(t.Context(), "")); len(all) != 2 {
		t.Errorf("got %d data sets, want 2", len(all))
	}
}
