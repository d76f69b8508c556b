package linalg

import "math"

// Helmert returns the n × (n − 1) orthonormal matrix whose column j sets entry j + 1 against
// those before it. Every column sums to zero.
func Helmert(n int) Matrix {
	q := New(n, n-1)
	for j := range n - 1 {
		before := float64(j + 1)
		size := 1 / math.Sqrt(before*(before+1))
		for i := range j + 1 {
			q.Data[i*q.Stride+j] = -size
		}
		q.Data[(j+1)*q.Stride+j] = before * size
	}
	return q
}
