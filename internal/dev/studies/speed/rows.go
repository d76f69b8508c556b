package main

import (
	"bufio"
	"context"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strconv"

	"sandwich/internal/dev/studies/rig"
)

const covertypeRows = 581_012

func manyRows(ctx context.Context, r *rig.Rig) error {
	var timings [2]timing
	for i, rows := range []int{covertypeRows / 10, covertypeRows} {
		file := filepath.Join(r.Dir, "forest.csv")
		err := simulateForest(file, rows)
		if err != nil {
			return err
		}
		if timings[i], err = timeFit(ctx, r, 0, file, "--model", "probit"); err != nil {
			return err
		}
	}
	small, large := timings[0], timings[1]
	rig.Row("Probit on 581,012 simulated rows × 54 columns, 44 of them indicators", "%.1f s and %.0f MB", large.seconds, large.megabytes)
	rig.Row("The same, against a tenth of the rows", "%.1f times the time and %.1f times the memory", large.seconds/small.seconds, large.megabytes/small.megabytes)
	return nil
}

// simulateForest writes a file of Covertype's shape: ten measurements, and two
// complete sets of indicators, with 4 and 40 levels. The rarest level has about one row in 20,000.
func simulateForest(path string, rows int) error {
	file, err := os.Create(path)
	if err != nil {
		return err
	}
	out, random := bufio.NewWriter(file), rand.New(rand.NewPCG(1, 1))
	effects := make([]float64, 54)
	for j := range effects {
		effects[j] = 0.4 * random.NormFloat64()
		fmt.Fprintf(out, "v%d,", j+1)
	}
	fmt.Fprintln(out, "cover")
	var line []byte
	for range rows {
		line = line[:0]
		shared, eta := random.NormFloat64(), random.NormFloat64()
		for j := range 10 {
			value := 0.5*shared + random.NormFloat64()
			eta += effects[j] * value
			line = append(strconv.AppendInt(line, int64(math.Round(1000+100*value)), 10), ',')
		}
		area, soil := 10+random.IntN(4), 14+int(random.ExpFloat64()/0.21)%40
		eta += effects[area] + effects[soil]
		for j := 10; j < len(effects); j++ {
			line = append(line, digit(j == area || j == soil), ',')
		}
		if _, err := out.Write(append(line, digit(eta > 0), '\n')); err != nil {
			return errors.Join(err, file.Close())
		}
	}
	return errors.Join(out.Flush(), file.Close())
}

func digit(set bool) byte {
	if set {
		return '1'
	}
	return '0'
}
