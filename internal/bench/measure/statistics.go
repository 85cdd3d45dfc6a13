package measure

import (
	"math"
	"slices"
)

// average is a running mean and deviation. Both are NaN until something is added.
type average struct{ n, sum, squares float64 }

func (a *average) add(x float64) { a.n, a.sum, a.squares = a.n+1, a.sum+x, a.squares+x*x }

func (a average) mean() float64 { return a.sum / a.n }

func (a average) deviation() float64 { return math.Sqrt(max(a.squares/a.n-a.mean()*a.mean(), 0)) }

// regression fits straight lines of one slope to stretches of points, each of
// which has an offset of its own.
type regression struct {
	n, meanX, meanY float64 // of the current stretch
	xx, xy, yy      float64 // of all, about their own means
}

func (r *regression) add(x, y float64) {
	r.n++
	dx, dy := x-r.meanX, y-r.meanY
	r.meanX, r.meanY = r.meanX+dx/r.n, r.meanY+dy/r.n
	r.xx, r.xy, r.yy = r.xx+dx*(x-r.meanX), r.xy+dx*(y-r.meanY), r.yy+dy*(y-r.meanY)
}

func (r *regression) newStretch() { r.n, r.meanX, r.meanY = 0, 0, 0 }

func (r *regression) slope() float64 { return r.xy / r.xx }

// correlation is 0 if either coordinate stands still.
func (r *regression) correlation() float64 {
	if r.xx*r.yy == 0 {
		return 0
	}
	return r.xy / math.Sqrt(r.xx*r.yy)
}

// residual returns the sum of the squared errors.
func (r *regression) residual() float64 { return max(r.yy-r.xy*r.slope(), 0) }

// median sorts its argument, and is NaN if that is empty.
func median(x []float64) float64 {
	slices.Sort(x)
	if len(x) == 0 {
		return unknown
	}
	return x[len(x)/2]
}

// furthest returns whichever value is further from nominal, passing over NaN.
func furthest[T ~float64](nominal, a, b T) T {
	if math.IsNaN(float64(a)) || math.Abs(float64(b-nominal)) > math.Abs(float64(a-nominal)) {
		return b
	}
	return a
}
