package parallel

import (
	"fmt"
	"testing"
)

func TestForRunsEachTaskOnce(t *testing.T) {
	calls := make([]int, 1000)
	For(len(calls), func(i int) { calls[i]++ })
	for i, count := range calls {
		if count != 1 {
			t.Fatalf("task %d ran %d times", i, count)
		}
	}
}

func TestForHandsAPanicToItsCaller(t *testing.T) {
	defer func() {
		if got := fmt.Sprint(recover()); got != "broken" {
			t.Fatalf("recovered %q", got)
		}
	}()
	For(8, func(int) { For(4, func(int) { panic("broken") }) })
}
