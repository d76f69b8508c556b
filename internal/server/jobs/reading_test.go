package jobs_test

import (
	"bytes"
	"compress/gzip"
	"fmt"
	"strings"
	"testing"
	"time"

	"sandwich/datasets"
	"sandwich/internal/dev/storetest"
	"sandwich/internal/server/jobs"
	"sandwich/internal/server/store"
	"sandwich/internal/text/fault"
)

// sparse returns a LIBSVM file of 2 kB for each megabyte that its table takes.
func sparse(megabytes int) string { return strings.Repeat("0 1000:1\n1 1:1\n", megabytes*125/2) }

// read starts reading a new upload.
func (p *process) read(content string) (jobs.Source, <-chan error) {
	source, err := p.upload("ann", content)
	p.check(err)
	ended := make(chan error, 1)
	go func() {
		_, err := p.Tables.Read(p.t.Context(), source, datasets.Options{})
		ended <- err
	}()
	return source, ended
}

func TestAFileThatCouldNeverFitIsRefused(t *testing.T) {
	p := start(t, storetest.SQLite(t), jobs.Config{Workers: 1, Memory: 40 << 20})
	var packed bytes.Buffer
	packer := gzip.NewWriter(&packed)
	fmt.Fprint(packer, strings.Repeat("1,2,3,4,5,6,7,8,9,0,1,2,3,4,5,6,7,8,9,0\n", 500_000))
	p.check(packer.Close())
	for name, content := range map[string]string{"gzip": packed.String(), "sparse": sparse(400), "JSON Lines": strings.Repeat("{}\n", 900_000)} {
		_, ended := p.read(content)
		if err := <-ended; err == nil || fault.From(err).Code != fault.TooLarge || !strings.Contains(err.Error(), "--max-memory") {
			t.Errorf("%s gave %v", name, err)
		}
	}
	// They have given their memory back.
	p.await(p.submit(`"iterations":39`), store.Done)
}

func TestALargeFileWaitsForTheRunsAndASmallOneDoesNot(t *testing.T) {
	p := start(t, storetest.SQLite(t), jobs.Config{Workers: 3, Memory: 40 << 20})
	p.await(p.submit(`"model":"block","iterations":30`), store.Running)
	source, large := p.read(sparse(25))
	_, small := p.read(sparse(12))
	p.check(<-small)
	p.await(p.submit(`"iterations":1`), store.Done)
	select {
	case err := <-large:
		t.Fatalf("25 MB were read beside a run of 30 (%v)", err)
	case <-time.After(time.Second):
	}
	p.Proceed()
	p.check(<-large)

	// A run that needs all the memory drives the table from the cache.
	before, err := p.Tables.Read(t.Context(), source, datasets.Options{})
	p.check(err)
	p.await(p.submit(`"iterations":39`), store.Done)
	if after, err := p.Tables.Read(t.Context(), source, datasets.Options{}); err != nil || after == before {
		t.Errorf("the table stayed in memory (%v)", err)
	}
}
