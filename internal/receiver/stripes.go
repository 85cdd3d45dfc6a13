package receiver

import (
	"math"
	"math/cmplx"
	"slices"
)

// dropTurned forgets the bursts that are out of phase with those both above and below, in
// a field that is otherwise steady. Copy protection turns a few in every twenty.
func (b *burstLock) dropTurned(f *Field, s survey) {
	const steady, reach = 0.97, 10
	const turned, timesUsual = 25.0 / 360, 6
	if s.coherence > steady {
		return
	}
	aligned := make([]complex128, len(f.Lines))
	for i := range aligned {
		aligned[i] = b.aligned(f, i, s)
	}
	lead := func(z complex128, others []complex128) float64 {
		var sum complex128
		for _, other := range others {
			sum += other
		}
		return math.Abs(cycles(z * cmplx.Conj(sum)))
	}
	leads := make([]float64, len(aligned))
	for i, z := range aligned {
		leads[i] = min(lead(z, aligned[max(i-reach, 0):i]), lead(z, aligned[i+1:min(i+1+reach, len(aligned))]))
	}
	limit := max(turned, timesUsual*slices.Sorted(slices.Values(leads))[len(leads)/2])
	for i, lead := range leads {
		if lead > limit {
			b.bursts[i] = 0
		}
	}
}
