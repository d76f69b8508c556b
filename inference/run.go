package inference

import (
	"context"
	"math"
	"sync"
	"sync/atomic"
	"time"

	"sandwich/internal/numeric/parallel"
	"sandwich/internal/text/fault"
)

// run is the state that the stages of one sandwich share.
type run struct {
	Settings
	ctx     context.Context
	density Density
	// surrogate, if not nil, is what the fit and the annealing move on.
	surrogate Density
	// warm is the Laplace or EP approximation, once it has been found.
	warm *Gaussian
	// summit is where the first Newton search ended, if the posterior may not be log-concave.
	summit []float64
	// modes are those that a search found, and moreModes says that it was cut short.
	modes     []mode
	moreModes bool
	seed      stream
	began     time.Time
	step      int
	// watched is the time spent showing the start to an observer.
	watched       time.Duration
	chiviDiverged bool
	// hurried records that the time limit changed what the run did.
	hurried atomic.Bool
}

func newRun(ctx context.Context, density Density, settings Settings) (*run, error) {
	if err := settings.Validate(); err != nil {
		return nil, err
	}
	if density.Dim() < 1 {
		return nil, fault.New(fault.Invalid, "The density must have at least one dimension.")
	}
	if settings.Initial != nil && settings.Initial.dim() != density.Dim() {
		return nil, fault.New(fault.Invalid, "The initial q has %d dimensions, but the density has %d.", settings.Initial.dim(), density.Dim())
	}
	if _, ok := density.(Subsampled); settings.BatchSize > 0 && !ok {
		return nil, fault.Setting("batch_size", "This model's likelihood is not worked out row by row, so it cannot use minibatches.")
	}
	return &run{Settings: settings.withDefaults(), ctx: ctx, density: density, seed: stream(settings.Seed), began: time.Now()}, nil
}

// working returns the density to explore.
func (r *run) working() Density {
	if r.surrogate != nil {
		return r.surrogate
	}
	return r.density
}

func (r *run) remaining() time.Duration { return r.MaxTime - time.Since(r.began) }

// within reports whether the run is wanted, and has used less than this share of its time.
func (r *run) within(share float64) bool {
	if time.Since(r.began).Seconds() > share*r.MaxTime.Seconds() {
		r.hurried.Store(true)
		return false
	}
	return r.ctx.Err() == nil
}

func (r *run) bounds(stage Stage, below, above Weights) Update {
	elbo, _ := below.ELBO()
	cubo, _ := above.CUBO(r.Order)
	if r.chiviDiverged && stage != Tightening {
		cubo = math.NaN()
	}
	return Update{Stage: stage, ELBO: elbo, CUBO: cubo}
}

func (r *run) report(update Update) {
	update.Step = r.step
	r.step++
	r.Observe(update)
}

// pilotWeights weighs a few batches of draws from q.
func (r *run) pilotWeights(density Density, q proposal, name, batches int) Weights {
	weights, weigher := make(Weights, batches*lanes), q.weigher(density)
	parallel.For(batches, func(index int) {
		b := newBatch(weigher.dim())
		weigher.draw(b, r.seed.branch(name).branch(index).open())
		copy(weights[index*lanes:], b.logWeight)
	})
	return weights
}

// runBatches runs work on each batch, on all cores, and returns how many in a row
// were finished. As that count grows, an observer gets about a dozen updates.
func (r *run) runBatches(batches int, work func(index int) bool, update func(finished int) Update) int {
	var lock sync.Mutex
	done, finished := make([]bool, batches), 0
	every := max(1, batches/12)
	parallel.For(batches, func(index int) {
		if !work(index) {
			return
		}
		lock.Lock()
		defer lock.Unlock()
		done[index] = true
		for finished < batches && done[finished] {
			finished++
			if r.Observe != nil && (finished%every == 0 || finished == batches) {
				r.report(update(finished))
			}
		}
	})
	return finished
}
