package main

import (
	"encoding/json"
	"math"
	"runtime"
	"slices"
	"testing"

	"sandwich/internal/analysis/fit"
)

// Whole fits show what the kernels' own tests cannot: a fault in the Go around them, which rounds otherwise on arm64.
func TestTheArm64ArchiveAgreesWithPlainGo(t *testing.T) {
	if *archives == "" || runtime.GOOS != "linux" || runtime.GOARCH != "amd64" {
		t.Skip("this needs -archives, and qemu-aarch64 on Linux for amd64")
	}
	arm, native := unpack(t, *archives, system{"linux", "arm64"}), t.TempDir()
	if err := buildNative(system{}, native+"/sandwich"); err != nil {
		t.Fatal(err)
	}
	for name, args := range map[string][]string{
		"probit":  {"sample:pima532", "--model", "probit", "--formula", "type ~ glu + bmi"},
		"logit":   {"sample:crabs", "--model", "logit", "--formula", "sex ~ RW"},
		"negbin":  {"sample:warpbreaks", "--model", "negbin", "--formula", "breaks ~ wool + tension"},
		"groups":  {"sample:insurance", "--model", "poisson", "--formula", "Claims ~ offset(log(Holders)) + (1 | District)"},
		"density": {"sample:finpines", "--model", "cox", "--x", "x", "--y", "y", "--grid", "5x5", "--length-scale", "3", "--signal-sd", "0.5"},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			evidence := func(folder string, launcher ...string) fit.Evidence {
				var result fit.Result
				printed := run(t, folder, slices.Concat(launcher, []string{"./sandwich", "fit", "--json", "--seed", "1", "--max-time", "10m"}, args)...)
				if err := json.Unmarshal([]byte(printed), &result); err != nil || result.Evidence.Status != "tight" {
					t.Fatalf("%v gave %+v (%v)", launcher, result.Evidence, err)
				}
				return result.Evidence
			}
			got, want := evidence(arm, "qemu-aarch64"), evidence(native, "env", "GODEBUG=cpu.avx2=off")
			t.Logf("NEON [%.9f, %.9f], plain Go [%.9f, %.9f]", got.Lower, got.Upper, want.Lower, want.Upper)
			// The draws are the same, so the two differ by far less than the error of sampling.
			const tolerance = 1e-3
			if math.Abs(float64(got.Lower-want.Lower)) > tolerance || math.Abs(float64(got.Upper-want.Upper)) > tolerance {
				t.Error("they differ")
			}
		})
	}
}
