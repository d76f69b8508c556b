// Command neon counts the arm64 instructions that the kernels execute, with NEON and in plain Go.
// It builds itself for arm64 and steps through that in qemu-aarch64, whose times would mean nothing.
package main

import (
	"bufio"
	"flag"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
)

var traced = flag.Bool("traced", false, "only do the work, as under the emulator")

func main() {
	if flag.Parse(); *traced {
		doWork()
	} else if err := study(); err != nil {
		fmt.Fprintln(os.Stderr, err)
		os.Exit(1)
	}
}

func study() error {
	plain, err := count("purego")
	if err != nil {
		return err
	}
	neon, err := count("")
	if err != nil {
		return err
	}
	fmt.Print("| Instructions for each | Plain Go | NEON | Ratio |\n|---|--:|--:|--:|\n")
	for i, t := range tasks() {
		if units := float64(t.units); t.plainOnly {
			fmt.Printf("| %s | %.2f | | |\n", t.name, plain[i]/units)
		} else {
			fmt.Printf("| %s | %.2f | %.2f | %.1f |\n", t.name, plain[i]/units, neon[i]/units, plain[i]/neon[i])
		}
	}
	return nil
}

// count returns the instructions of each task, in a build with the given tags.
func count(tags string) ([]float64, error) {
	dir, err := os.MkdirTemp("", "sandwich-study-")
	if err != nil {
		return nil, err
	}
	defer os.RemoveAll(dir)
	binary := filepath.Join(dir, "neon")
	build := exec.Command("go", "build", "-tags", tags, "-o", binary, "sandwich/internal/dev/studies/neon")
	build.Env = append(os.Environ(), "GOOS=linux", "GOARCH=arm64")
	if output, err := build.CombinedOutput(); err != nil {
		return nil, fmt.Errorf("building: %w\n%s", err, output)
	}
	emulator := exec.Command("qemu-aarch64", "-d", "exec,nochain", binary, "-traced")
	// QEMU 8.1 renamed the setting.
	emulator.Env = []string{"QEMU_SINGLESTEP=1", "QEMU_ONE_INSN_PER_TB=1", "GODEBUG=asyncpreemptoff=1"}
	trace, err := emulator.StderrPipe()
	if err != nil {
		return nil, err
	}
	if err := emulator.Start(); err != nil {
		return nil, fmt.Errorf("this needs qemu-user: %w", err)
	}
	counts := betweenMarks(trace)
	if err := emulator.Wait(); err != nil {
		return nil, err
	}
	if len(counts) != len(tasks()) {
		return nil, fmt.Errorf("the trace shows %d of %d tasks", len(counts), len(tasks()))
	}
	return counts, nil
}

// betweenMarks reads a line for each instruction, which ends with the name of its function.
func betweenMarks(trace io.Reader) (counts []float64) {
	since := 0.0
	for lines := bufio.NewScanner(trace); lines.Scan(); {
		_, function, isInstruction := strings.Cut(lines.Text(), "] ")
		switch {
		case !isInstruction:
		case function == "main.mark":
			if since > 0 {
				counts = append(counts, since)
			}
			since = 0
		// Naming the packages leaves out the scheduler, which has threads of its own.
		case strings.HasPrefix(function, "sandwich/"), strings.HasPrefix(function, "math."), strings.HasPrefix(function, "gonum.org/"):
			since++
		}
	}
	// The first is that of starting up.
	return counts[min(1, len(counts)):]
}
