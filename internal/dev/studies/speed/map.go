package main

import (
	"context"
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"

	"sandwich/internal/dev/studies/rig"
)

func integratedMap(ctx context.Context, r *rig.Rig) error {
	file, random, text := filepath.Join(r.Dir, "points.csv"), rand.New(rand.NewPCG(1, 1)), []byte("x,y\n")
	for count := 0; count < 1000; {
		// The log intensity has broad hills and finer ridges, and is at most 0.
		x, y := random.Float64(), random.Float64()
		if random.Float64() < math.Exp(math.Sin(9*x)*math.Cos(7*y)+0.7*math.Sin(17*x+13*y)-1.7) {
			text, count = fmt.Appendf(text, "%.5f,%.5f\n", x, y), count+1
		}
	}
	if err := os.WriteFile(file, text, 0o644); err != nil {
		return err
	}
	// So long a limit rules out the search, which would be quicker.
	took, err := timeFit(ctx, r, 0, file, "--formula=~ 1", "--grid=32x32", "--window=0,1,0,1", "--max-time=1h")
	if err != nil {
		return err
	}
	rig.Row("A 32 × 32 map of 1,000 simulated points, with its kernel integrated out", "%.1f s and %.0f MB", took.seconds, took.megabytes)
	return nil
}
