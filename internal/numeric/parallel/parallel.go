// Package parallel spreads independent tasks over the processor's cores.
package parallel

import (
	"fmt"
	"runtime"
	"runtime/debug"
	"sync"
	"sync/atomic"
)

// Panic carries a task's panic, with its stack, to the goroutine that called For.
type Panic struct {
	Value any
	Stack []byte
}

func (p *Panic) Error() string { return fmt.Sprint(p.Value) }

// For calls task(0) to task(n-1), starting them in order, and waits for all.
// Callers split work by its size, never by the number of cores, so that results
// are the same on every machine. A task's panic resurfaces in the caller, where
// it can fail one run instead of the whole process.
func For(n int, task func(i int)) {
	workers := min(n, runtime.GOMAXPROCS(0))
	if workers <= 1 {
		for i := range n {
			task(i)
		}
		return
	}
	var (
		next    atomic.Int64
		failure atomic.Pointer[Panic]
		group   sync.WaitGroup
	)
	work := func() {
		defer func() {
			if value := recover(); value != nil {
				failure.CompareAndSwap(nil, wrap(value))
			}
		}()
		for i := int(next.Add(1)) - 1; i < n && failure.Load() == nil; i = int(next.Add(1)) - 1 {
			task(i)
		}
	}
	for range workers - 1 {
		group.Go(work)
	}
	work()
	group.Wait()
	if caught := failure.Load(); caught != nil {
		panic(caught)
	}
}

func wrap(value any) *Panic {
	if nested, ok := value.(*Panic); ok {
		return nested
	}
	return &Panic{Value: value, Stack: debug.Stack()}
}
