// Package seeded gives random numbers that depend on a seed and an index alone,
// so that they are the same on any thread and from any starting frame.
package seeded

import (
	"math"
	"math/rand/v2"
)

// Purpose keeps the uses of one seed apart. The values are part of what a seed means.
type Purpose uint64

// The purposes.
const (
	Jitter Purpose = iota
	MissingSync
	MissingBurst
	Dropout
	Noise // and upwards, for further channels

	Snow Purpose = 1 << 16
)

// Source is a sequence of random numbers.
type Source struct{ rand.PCG }

// At returns the sequence for an index, such as a line's or a sample's.
func At(seed uint64, purpose Purpose, index int64) (s Source) {
	high := scramble(scramble(seed) + uint64(purpose))
	s.Seed(scramble(high+uint64(index)), scramble(high^scramble(uint64(index))))
	return s
}

// scramble is one step of SplitMix64, which sends near numbers far apart.
func scramble(x uint64) uint64 {
	x += 0x9e3779b97f4a7c15
	x = (x ^ x>>30) * 0xbf58476d1ce4e5b9
	x = (x ^ x>>27) * 0x94d049bb133111eb
	return x ^ x>>31
}

// Uniform returns a number from 0 up to 1.
func (s *Source) Uniform() float64 { return float64(s.Uint64()>>11) / (1 << 53) }

// Normal returns a Gaussian number of variance 1.
func (s *Source) Normal() float64 {
	return math.Sqrt(-2*math.Log(1-s.Uniform())) * math.Cos(2*math.Pi*s.Uniform())
}
