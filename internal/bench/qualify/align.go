package qualify

import (
	"math"

	"gonum.org/v1/gonum/floats"
)

// profiles returns the column sums and the row sums.
func (p plane) profiles() (across, down []float64) {
	across, down = make([]float64, p.width), make([]float64, p.height)
	for y := range p.height {
		for x, v := range p.row(y) {
			across[x], down[y] = across[x]+float64(v), down[y]+float64(v)
		}
	}
	return across, down
}

func (p plane) evenRows() plane {
	out := newPlane(p.width, p.height/2)
	for y := range out.height {
		copy(out.row(y), p.row(2*y))
	}
	return out
}

// align finds the true picture in a decoded one roughly, by the edges of their profiles, which no
// error of level or colour moves. likeness is their correlation on the worse axis.
func align(truth, decoded plane) (p placement, likeness float64) {
	trueAcross, trueDown := truth.profiles()
	_, down := decoded.profiles()
	across, _ := decoded.evenRows().profiles() // one field, since the other may lie beside it
	x, likeX := fit(integrate(trueAcross), integrate(across))
	y, likeY := fit(integrate(trueDown), integrate(down))
	// Rows are lines, so a picture that has not been scaled has most likely moved by whole ones.
	const within = 1.6 // rows; swapped fields mislead the fit by one
	return placement{x: lattice{axis: x}, y: y.snapped(truth.height, within)}, min(likeX, likeY)
}

// integral is the running sum of a profile, which gives its mean over any span.
type integral []float64

func integrate(profile []float64) integral {
	return floats.CumSum(make([]float64, len(profile)+1), append([]float64{0}, profile...))
}

func (c integral) length() float64 { return float64(len(c) - 1) }

// upTo returns the sum up to position x, by a Catmull-Rom spline.
func (c integral) upTo(x float64) float64 {
	i := int(x + 0.5)
	t, a, b, d, e := x+0.5-float64(i), c[i-1], c[i], c[i+1], c[i+2]
	return b + t*(d-a+t*(2*a-5*b+4*d-e+t*(3*(b-d)+e-a)))/2
}

// edges fills dst with the step in the profile, blurred over a width, at each position on an axis.
func (c integral) edges(dst []float64, places axis, width float64) []float64 {
	for i := range dst {
		if x := places.at(float64(i)); x-width < 1 || x+width > c.length()-3 {
			dst[i] = 0
		} else {
			dst[i] = c.upTo(x+width) - 2*c.upTo(x) + c.upTo(x-width)
		}
	}
	return dst
}

func cosine(a, b []float64) float64 {
	return floats.Dot(a, b) / math.Sqrt(floats.Dot(a, a)*floats.Dot(b, b)+1e-9)
}

// rim is the part of each end of a true picture that a decoder may have lost to blanking.
const rim = 0.03

func fit(truth, decoded integral) (axis, float64) {
	coarse, likeness := search(truth, decoded)
	return refine(truth, decoded, coarse), likeness
}

// search tries every scale and shift, from a picture that is cropped to one that has all its blanking.
func search(truth, decoded integral) (best axis, likeness float64) {
	const step, blur, cropped, whole = 2.0, 5.0, 0.75, 1.35
	n, m := truth.length(), decoded.length()
	first := rim * n
	want := truth.edges(make([]float64, int((n-2*first)/step)), axis{first, step}, blur)
	best = axis{0, m / n}
	for pitch := m / n / whole; pitch < m/n/cropped; pitch *= 1 + step/n {
		lowest, shifts := 0.35*m-pitch*(n/2-first), int(0.3*m/pitch/step) // its middle is near the middle
		got := decoded.edges(make([]float64, len(want)+shifts), axis{lowest, pitch * step}, pitch*blur)
		for shift := range shifts {
			if c := cosine(want, got[shift:][:len(want)]); c > likeness {
				best, likeness = axis{lowest + pitch*(step*float64(shift)-first), pitch}, c
			}
		}
	}
	return best, likeness
}

// refine shifts and stretches an axis in ever smaller steps, while that improves it.
func refine(truth, decoded integral, best axis) axis {
	const blur, finest = 2.0, 0.002
	n := truth.length()
	first := math.Round(rim * n)
	want := truth.edges(make([]float64, int(n-2*first)), axis{first, 1}, blur)
	got := make([]float64, len(want))
	merit := func(a axis) float64 {
		return cosine(want, decoded.edges(got, axis{a.at(first), a.pitch}, a.pitch*blur))
	}
	for step, most := best.pitch, merit(best); step > finest; {
		from := best
		for _, move := range []axis{{1, 0}, {-1, 0}, {-1, 2 / n}, {1, -2 / n}} {
			if a := (axis{from.origin + step*move.origin, from.pitch + step*move.pitch}); merit(a) > most {
				best, most = a, merit(a)
			}
		}
		if best == from {
			step /= 2
		}
	}
	return best
}
