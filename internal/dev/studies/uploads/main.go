// Command uploads sends many of the largest files at once, and checks that the server keeps to --max-memory.
package main

import (
	"bytes"
	"compress/gzip"
	"context"
	"errors"
	"flag"
	"fmt"
	"math/rand/v2"
	"net/http"
	"os"
	"strconv"
	"strings"
	"sync"
	"time"

	"github.com/dustin/go-humanize"

	"sandwich/internal/dev/client"
	"sandwich/internal/dev/studies/rig"
)

var (
	uploads   = flag.Int("uploads", 20, "how many files to send at once")
	megabytes = flag.Int("megabytes", 200, "the size of each")
	maxMemory = flag.String("max-memory", "2GB", "the server's limit")
)

func main() { rig.Main(study) }

// table returns a CSV file of the full size, whose cells come from cell.
func table(columns int, cell func(to []byte) []byte) []byte {
	size := *megabytes * 1e6
	file := make([]byte, 0, size+1e6)
	for j := range columns {
		file = fmt.Appendf(file, "v%d,", j)
	}
	for file[len(file)-1] = '\n'; len(file) < size; file[len(file)-1] = '\n' {
		for range columns {
			file = append(cell(file), ',')
		}
	}
	return file
}

// files returns measurements, and then what takes most memory for its size: digits, distinct words, and digits compressed.
func files() [][]byte {
	random := rand.New(rand.NewPCG(1, 0))
	digits := table(105, func(to []byte) []byte { return append(to, byte('0'+random.IntN(10))) })
	var packed bytes.Buffer
	packer, _ := gzip.NewWriterLevel(&packed, gzip.BestSpeed)
	_, _ = packer.Write(digits)
	_ = packer.Close()
	return [][]byte{
		table(30, func(to []byte) []byte { return strconv.AppendFloat(to, random.NormFloat64(), 'f', 5, 64) }),
		digits,
		table(10, func(to []byte) []byte { return strconv.AppendUint(append(to, "some word "...), random.Uint64(), 36) }),
		packed.Bytes(),
	}
}

func study(ctx context.Context, r *rig.Rig) error {
	limit, err := humanize.ParseBytes(*maxMemory)
	if err != nil {
		return err
	}
	server, err := r.Serve("--data", r.Dir+"/data", "--max-memory", *maxMemory)
	if err != nil {
		return err
	}
	defer context.AfterFunc(ctx, func() { server.End(os.Kill) })()
	contents, answers, began := files(), make([]error, *uploads), time.Now()
	var all sync.WaitGroup
	for i := range answers {
		all.Go(func() {
			api := client.New(server.Link())
			api.HTTP.Timeout = 0
			_, answers[i] = api.Upload("large.csv", contents[i%len(contents)])
		})
	}
	all.Wait()
	statuses := map[int]int{}
	for _, err := range answers {
		refusal, refused := errors.AsType[*client.Refusal](err)
		switch {
		case err == nil:
			statuses[http.StatusOK]++
		case refused && refusal.Message != "" && (refusal.Status == http.StatusServiceUnavailable || refusal.Status == http.StatusRequestEntityTooLarge):
			statuses[refusal.Status]++
		default:
			return errors.Join(ctx.Err(), err)
		}
	}
	peak, err := peakBytes(server.Pid)
	if err != nil {
		return err
	}
	rig.Row(fmt.Sprintf("%d uploads of %d MB at once, with `--max-memory %s`", *uploads, *megabytes, *maxMemory),
		"the process peaked at %d MB; %d read, %d refused as too large, %d as too busy; %.0f s", peak/1e6,
		statuses[http.StatusOK], statuses[http.StatusRequestEntityTooLarge], statuses[http.StatusServiceUnavailable], time.Since(began).Seconds())
	if peak > limit || statuses[http.StatusOK] == 0 {
		return errors.New("the server must keep within its memory, and read some of the files")
	}
	return nil
}

// peakBytes returns the most that a process has had resident, on Linux.
func peakBytes(pid int) (uint64, error) {
	status, err := os.ReadFile(fmt.Sprintf("/proc/%d/status", pid))
	if err != nil {
		return 0, err
	}
	_, line, _ := strings.Cut(string(status), "VmHWM:")
	var kibibytes uint64
	_, err = fmt.Sscan(line, &kibibytes)
	return kibibytes << 10, err
}
