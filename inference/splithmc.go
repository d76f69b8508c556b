package inference

import (
	"math"
	"math/rand/v2"

	"sandwich/internal/numeric/simd"
)

const (
	quarterTurn  = math.Pi / 2 // of rotation takes a Gaussian draw to an independent one
	maxLeapfrogs = 16          // bounds the cost of a move; past it the trajectory is under a quarter turn
)

// chains is a batch of Markov chains on q^(1−β)·p^β, moved by split Hamiltonian
// Monte Carlo (Shahbaba, Lan, Johnson and Neal, 2014). In q's whitened space the
// Gaussian part is an exact rotation, so only the log weight needs small steps.
type chains struct {
	weigher           weigher
	random            *rand.Rand
	current, proposal *batch
	velocity, spare   Matrix
	// squares and energy are working space, one number a chain.
	squares, energy []float64
}

func newChains(w weigher, random *rand.Rand) *chains {
	dim := w.dim()
	work := newBatch(dim)
	return &chains{
		weigher: w, random: random, current: newBatch(dim), proposal: newBatch(dim),
		velocity: work.position, spare: work.slope, squares: work.logWeight, energy: make([]float64, lanes),
	}
}

// leapfrogsFor returns the number of leapfrogs of about this angle that make a move.
func leapfrogsFor(angle float64) int { return min(max(int(quarterTurn/angle+0.6), 1), maxLeapfrogs) }

// retune returns the angle to try after one that gave this acceptance rate.
// A need for small angles means steep walls, which reject a trajectory however finely it is cut, so the target falls.
func retune(angle, acceptance float64) float64 {
	target := 0.5 + 0.3*min(angle/0.7, 1)
	return min(max(angle*math.Exp(1.5*(acceptance-target)), 1e-6), quarterTurn)
}

// move makes one Metropolis-corrected trajectory in each chain, and returns the mean acceptance probability.
func (c *chains) move(beta, angle float64, leapfrogs int) float64 {
	c.weigher.reframe(c.current, c.random)
	c.proposal.frames = c.current.frames
	position, velocity := c.proposal.position.Data, c.velocity.Data
	copy(position, c.current.position.Data)
	fillNormal(velocity, c.random)
	clear(c.energy)
	c.addEnergy(1, beta, c.current)

	sin, cos := math.Sincos(angle)
	c.kick(beta*angle, 0.5, c.current.slope)
	for leapfrog := 1; leapfrog <= leapfrogs; leapfrog++ {
		simd.Axpby(c.spare.Data, cos, velocity, -sin, position)
		simd.Axpby(position, cos, position, sin, velocity)
		c.velocity, c.spare = c.spare, c.velocity
		velocity = c.velocity.Data
		c.weigher.weigh(c.proposal, true)
		share := 1.0
		if leapfrog == leapfrogs {
			share = 0.5
		}
		c.kick(beta*angle, share, c.proposal.slope)
	}
	c.addEnergy(-1, beta, c.proposal)

	var rejected [lanes]bool
	acceptance := 0.0
	for s, released := range c.energy {
		probability := math.Exp(min(released, 0))
		if math.IsNaN(probability) {
			probability = 0
		}
		acceptance += probability
		rejected[s] = c.random.Float64() >= probability
	}
	c.proposal.adopt(c.current, &rejected)
	c.current, c.proposal = c.proposal, c.current
	return acceptance / lanes
}

func (c *chains) addEnergy(sign, beta float64, b *batch) {
	clear(c.squares)
	simd.AddProducts(c.squares, b.position, b.position)
	simd.AddProducts(c.squares, c.velocity, c.velocity)
	for s, square := range c.squares {
		c.energy[s] += sign * (square/2 - beta*b.logWeight[s])
	}
}

// kick adds a share of the impulse to the velocity. The impulse is capped, or a chain
// that starts up a steep wall would be flung out, rejected, and stuck there for good.
// Any force that depends on position alone keeps the move reversible.
func (c *chains) kick(duration, share float64, slope Matrix) {
	limit := 3 + math.Sqrt(float64(slope.Rows))
	clear(c.squares)
	simd.AddProducts(c.squares, slope, slope)
	capped := false
	for s, square := range c.squares {
		c.squares[s] = duration
		if length := math.Sqrt(square); !(duration*length <= limit) {
			c.squares[s], capped = limit/length, true
		}
	}
	if !capped {
		simd.Axpby(c.velocity.Data, 1, c.velocity.Data, share*duration, slope.Data)
		return
	}
	for i, force := range slope.Data {
		if allowed := c.squares[i%lanes]; allowed > 0 {
			c.velocity.Data[i] += share * allowed * force
		}
	}
}
