package datasets

import (
	"fmt"
	"math"
	"math/rand/v2"
)

var simulators = map[string]func() []byte{
	"shots":      simulateShots,
	"moons":      simulateMoons,
	"regression": simulateRegression,
}

func simulateMoons() []byte {
	random := rand.New(rand.NewPCG(1, 1))
	file := []byte("x1,x2,moon\n")
	for i := range 200 {
		y, x := math.Sincos(math.Pi * random.Float64())
		moon := "upper"
		if i%2 == 1 {
			x, y, moon = 1-x, 0.5-y, "lower"
		}
		file = fmt.Appendf(file, "%.3f,%.3f,%s\n", x+0.2*random.NormFloat64(), y+0.2*random.NormFloat64(), moon)
	}
	return file
}

// simulateRegression draws y = 2 + 1.5 x1 − x2 + 0.5 x3 + N(0, 1). x2 is
// correlated with x1, and x4 has no effect.
func simulateRegression() []byte {
	normal := rand.New(rand.NewPCG(1, 2)).NormFloat64
	file := []byte("x1,x2,x3,x4,y\n")
	for range 80 {
		x1, x3, x4 := normal(), normal(), normal()
		x2 := 0.6*x1 + 0.8*normal()
		file = fmt.Appendf(file, "%.3f,%.3f,%.3f,%.3f,%.3f\n", x1, x2, x3, x4, 2+1.5*x1-x2+0.5*x3+normal())
	}
	return file
}

// The three-point line, in feet from the hoop.
const (
	arcRadius    = 23.75
	cornerOffset = 22
)

// A shooter's shares of shots by zone. The rest come from above the arc.
type shooter struct {
	name                  string
	shots                 int
	rim, midRange, corner float64
}

// spot draws a place on the court, in feet from the hoop.
func (s shooter) spot(random *rand.Rand) (x, y float64) {
	normal := random.NormFloat64
	var distance, angle float64
	switch zone := random.Float64(); {
	case zone < s.rim:
		return 1.8 * normal(), 1 + 1.8*normal()
	case zone < s.rim+s.midRange:
		distance, angle = 15+3.5*normal(), 0.85*float64(random.IntN(3)-1)+0.3*normal()
	case zone < s.rim+s.midRange+s.corner:
		side := float64(2*random.IntN(2) - 1)
		return side * (cornerOffset + 0.4 + 0.7*math.Abs(normal())), 1.5 + 2.5*normal()
	default:
		distance, angle = arcRadius+0.4+1.5*random.ExpFloat64(), 0.7*float64(random.IntN(3)-1)+0.22*normal()
	}
	return distance * math.Sin(angle), distance * math.Cos(angle)
}

func simulateShots() []byte {
	random := rand.New(rand.NewPCG(1, 3))
	file := []byte("PLAYER_NAME,PERIOD,SHOT_TYPE,SHOT_DISTANCE,LOC_X,LOC_Y,SHOT_MADE_FLAG\n")
	for _, s := range []shooter{
		{name: "Simulated shooter A", shots: 1400, rim: 0.26, midRange: 0.18, corner: 0.1},
		{name: "Simulated shooter B", shots: 900, rim: 0.78, midRange: 0.19, corner: 0.01},
		{name: "Simulated shooter C", shots: 1100, rim: 0.25, midRange: 0.6, corner: 0.05},
	} {
		for taken := 0; taken < s.shots; {
			x, y := s.spot(random)
			if math.Abs(x) > 24.8 || y < -4 || y > 34 {
				continue
			}
			distance, points, made := math.Hypot(x, y), 2, 0
			if distance > arcRadius || math.Abs(x) > cornerOffset {
				points = 3
			}
			if random.Float64() < 0.36+0.35*math.Exp(-distance/5) {
				made = 1
			}
			file = fmt.Appendf(file, "%s,%d,%dPT Field Goal,%d,%d,%d,%d\n",
				s.name, 1+random.IntN(4), points, int(distance), int(math.Round(10*x)), int(math.Round(10*y)), made)
			taken++
		}
	}
	return file
}
