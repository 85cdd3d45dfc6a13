package decoder

import (
	"math"

	"github.com/cvbsgen/cvbsgen/standard"
)

// restorer makes up for SECAM's limiter.
//
// Pre-emphasis overshoots on a large step of colour, and the encoder's limiter
// cuts the overshoot off. After de-emphasis the step therefore falls short, and
// creeps the rest of the way with the de-emphasis's own time constant: 75 % bars
// are still 4 % out in their middles. Where the signal has overshot to near a
// limit and then follows just that curve, the restorer fits the curve and takes
// it out. That also serves for an encoder whose pre-emphasis is a little off.
// A signal that stays clear of the limits is left alone.
type restorer struct {
	decay float64   // of the shortfall, in a sample
	curve []float64 // the shortfall in the window, from 1 at the release
	wait  int       // samples from the release to the window
}

func newRestorer(fm *standard.FM, rate float64) restorer {
	const wait, window = 1.5e-6, 2e-6 // seconds; the wait lets the overshoot itself die away
	r := restorer{decay: math.Exp(-2 * math.Pi * float64(fm.EmphasisZero) / rate), wait: int(wait * rate)}
	for i := range int(window * rate) {
		r.curve = append(r.curve, math.Pow(r.decay, float64(r.wait+i)))
	}
	return r
}

// restore corrects x, given the signal before de-emphasis and its limits.
func (r restorer) restore(x, sent []float32, low, high float32) {
	// Filters round off a short stay at a limit, so nearness has to do.
	const nearly, overshoot = 0.65, 0.3
	limited := func(i int) bool {
		return sent[i] > max(nearly*high, x[i]+overshoot) || sent[i] < min(nearly*low, x[i]-overshoot)
	}
	for i := 0; i < len(x); i++ {
		start := i
		for i < len(x) && limited(i) {
			i++
		}
		if i == start || i+r.wait+len(r.curve) > len(x) {
			continue
		}
		if short := r.shortfall(x[i+r.wait:]); math.Abs(short) < float64(high-low)/2 {
			r.add(x[start:], i-start, short)
		}
	}
}

// shortfall fits x to a level less a multiple of the curve. It returns that
// multiple, or 0 if x is not of that shape.
func (r restorer) shortfall(x []float32) float64 {
	const leastFit = 0.8 // of the variance
	var sumC, sumX, cc, cx, xx float64
	for i, c := range r.curve {
		v := float64(x[i])
		sumC, sumX, cc, cx, xx = sumC+c, sumX+v, cc+c*c, cx+c*v, xx+v*v
	}
	n := float64(len(r.curve))
	cc, cx, xx = cc-sumC*sumC/n, cx-sumC*sumX/n, xx-sumX*sumX/n
	if cx*cx <= leastFit*cc*xx {
		return 0
	}
	return -cx / cc
}

// add lets the shortfall build up while the signal is limited, and then decay.
func (r restorer) add(x []float32, limited int, short float64) {
	const negligible = 1e-4
	for i := range limited {
		x[i] += float32(short * float64(i) / float64(limited))
	}
	for i := limited; i < len(x) && math.Abs(short) > negligible; i++ {
		x[i] += float32(short)
		short *= r.decay
	}
}
