package lessons

import (
	"context"
	"encoding/json"
	"errors"
	"math"
	"net/url"
	"strings"
	"sync"
	"sync/atomic"
	"testing"

	"sandwich/internal/text/fault"
)

func prepare(tb testing.TB, address string) (Work, error) {
	tb.Helper()
	slug, text, _ := strings.Cut(address, "?")
	settings, err := url.ParseQuery(text)
	if err != nil {
		tb.Fatal(err)
	}
	return Prepare(slug, settings)
}

// ask answers "slug?settings", and checks that the answer can be sent.
func ask[Answer any](tb testing.TB, address string) Answer {
	tb.Helper()
	work, err := prepare(tb, address)
	if err != nil {
		tb.Fatal(err)
	}
	answer, err := work(tb.Context())
	if err == nil {
		_, err = json.Marshal(answer)
	}
	if err != nil {
		tb.Fatalf("%s: %v", address, err)
	}
	return answer.(Answer)
}

func near(t *testing.T, what string, got, want, tolerance float64) {
	t.Helper()
	if !(math.Abs(got-want) <= tolerance) {
		t.Errorf("%s = %.8g, want %.8g ± %g", what, got, want, tolerance)
	}
}

// midpoint is a quadrature that shares nothing with the lessons' own.
func midpoint(f func(float64) float64, from, to float64) float64 {
	const strips = 200_000
	width, total := (to-from)/strips, 0.0
	for i := range strips {
		total += f(from + (float64(i)+0.5)*width)
	}
	return total * width
}

func TestBadSettingsAreRefusedByName(t *testing.T) {
	for address, field := range map[string]string{
		"evidence?heads=21":         "heads",
		"evidence?heads=2.5":        "heads",
		"evidence?heads=1&heads=2":  "heads",
		"evidence?prior_sd=0":       "prior_sd",
		"evidence?prior_sd=NaN":     "prior_sd",
		"evidence?colour=red":       "",
		"optimiser?sd=1e9":          "sd",
		"optimiser?mean=left":       "mean",
		"optimiser?race=maybe":      "race",
		"shapes?target=donut":       "target",
		"shapes?x=-Inf":             "x",
		"order?order=1":             "order",
		"order?draws=1001":          "draws",
		"failure?bands=61":          "bands",
		"failure?method=truth":      "method",
		"uncertainty?trees=1-16":    "trees",
		"uncertainty?trees=1-2_3":   "trees",
		"uncertainty?trees=NaN-1":   "trees",
		"uncertainty?family=nested": "family",
		"uncertainty?trees=1-1" + strings.Repeat("_1-1", mostTrees): "trees",
	} {
		_, err := prepare(t, address)
		if known, ok := errors.AsType[*fault.Error](err); !ok || known.Code != fault.Invalid || known.Field != field {
			t.Errorf("%.40s gives %v, want a refusal of %q", address, err, field)
		}
	}
	if _, err := prepare(t, "cooking"); err == nil || fault.From(err).Code != fault.NotFound {
		t.Errorf("an unknown lesson gives %v", err)
	}
}

func TestTheEndsOfEveryRangeGiveAnAnswer(t *testing.T) {
	for _, address := range []string{
		"optimiser?mean=-2&sd=0.4&race=yes", "optimiser?mean=3&sd=2.5&race=yes", "optimiser?mean=3&sd=0.70710679",
		"shapes?target=banana&family=full&x=-5&y=-3.5", "shapes?target=modes&x=5&y=3.5",
		"order?draws=10&order=4&seed=1000000", "failure?bands=2&method=annealed",
		"uncertainty?family=meanfield&trees=0-15" + strings.Repeat("_15-0", mostTrees-1),
	} {
		ask[any](t, address)
	}
}

func TestAnAbandonedRequestStops(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	for _, address := range []string{"evidence", "optimiser?race=yes", "shapes", "order", "failure?bands=15", "uncertainty"} {
		work, _ := prepare(t, address)
		if _, err := work(ctx); !errors.Is(err, context.Canceled) {
			t.Errorf("%s gives %v, want it cancelled", address, err)
		}
	}
}

func TestMemoComputesOnceAndForgetsFailures(t *testing.T) {
	var known memo[string, int32]
	if _, err := known.get(t.Context(), "key", func() (*int32, error) { return nil, context.Canceled }); err == nil {
		t.Fatal("the failure was lost")
	}
	var calls atomic.Int32
	var class sync.WaitGroup
	for range 30 {
		class.Go(func() {
			value, err := known.get(t.Context(), "key", func() (*int32, error) { return new(calls.Add(1)), nil })
			if err != nil || *value != 1 {
				t.Errorf("got %v, %v; want the first computation's value", value, err)
			}
		})
	}
	class.Wait()
}
