package qualify

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

// The number of a lattice's terms that are fitted, of origin, pitch, slant and stagger in that order.
const (
	axisTerms = 2 + iota
	slantedTerms
	staggeredTerms
)

// fitLattice returns the lattice on which the rows of a decoded picture are most like the true rows,
// and the misfit there. It begins with broad edges, since fine detail fits in many places.
func fitLattice(truth, decoded plane, best lattice, terms int) (_ lattice, misfit float64) {
	f := latticeFit{truth: truth, decoded: decoded, terms: terms}
	f.interpolator = newInterpolator(best.pitch / imageWidening)
	for _, f.blur = range []int{9, 3, 1} {
		best, misfit = f.descend(best)
	}
	// A picture that has the very samples of the true one, perhaps repeated, should be copied and not filtered.
	whole := lattice{axis: best.rounded(), stagger: math.Round(best.stagger)}
	if misfitWhole, _ := f.try(whole); misfitWhole <= misfit+1e-9 {
		return whole, misfitWhole
	}
	return best, misfit
}

// latticeFit compares the edges in rows, which no error of level moves.
type latticeFit struct {
	truth, decoded plane
	terms          int
	interpolator   interpolator
	blur           int // of the edges, in true pixels
}

// step is a change to each term of a lattice, as the most that it moves a pixel.
type step [staggeredTerms]float64

// descend takes Gauss-Newton steps, and halves any that does not improve the fit.
func (f *latticeFit) descend(best lattice) (lattice, float64) {
	const mostSteps = 12
	enough := 0.001 * float64(f.blur*f.blur) // pixels
	misfit, next := f.try(best)
	for range mostSteps {
		if floats.Norm(next[:], 1) < enough {
			break
		}
		moved := f.move(best, next)
		if m, after := f.try(moved); m < misfit {
			best, misfit, next = moved, m, after
		} else {
			floats.Scale(0.5, next[:])
		}
	}
	return best, misfit
}

func (f *latticeFit) move(l lattice, by step) lattice {
	width, height := float64(f.truth.width), float64(f.truth.height)
	return lattice{axis{l.origin + by[0], l.pitch + by[1]/width}, l.slant + by[2]/height, l.stagger + by[3]}
}

// try returns the share of the true edges' power that the decoded edges do not explain, and the step
// that should lessen it: the least-squares fit of truth = gain × (decoded + Σ step × derivative).
func (f *latticeFit) try(l lattice) (misfit float64, next step) {
	sums := f.products(l)
	n := 1 + f.terms
	misfit = 1 - sums.At(0, n)*math.Abs(sums.At(0, n))/(sums.At(0, 0)*sums.At(n, n)+1e-9)
	var solution mat.VecDense
	err := solution.SolveVec(sums.SliceSym(0, n), mat.NewVecDense(n, mat.Col(nil, n, sums)[:n]))
	if err != nil || solution.AtVec(0) <= 0 { // the picture has nothing to go by
		return misfit, next
	}
	for i := range f.terms {
		next[i] = solution.AtVec(1+i) / solution.AtVec(0)
	}
	// The derivatives hold only over the width of an edge.
	floats.Scale(min(float64(2*f.blur)*l.pitch/floats.Norm(next[:], math.Inf(1)), 1), next[:])
	return misfit, next
}

// products returns the sums of products among the decoded edges, their derivative by each term, and the true edges.
func (f *latticeFit) products(l lattice) *mat.SymDense {
	const (
		rowStride = 5   // is odd, to meet both fields and every phase of the subcarrier
		nudge     = 0.1 // pixels, for the derivative
	)
	width, height := f.truth.width, f.truth.height
	first := int(rim * float64(width))
	samples := make([]float32, width-2*first)
	vector := func() []float64 { return rowEdges(make([]float64, len(samples)), samples, f.blur) }
	want, got, behind, place := vector(), vector(), vector(), vector()
	byOrigin, byPitch, bySlant, byStagger := vector(), vector(), vector(), vector()
	inset := float64(width-len(place)) / 2
	floats.Span(place, inset/float64(width), 1-inset/float64(width))
	derivatives := [][]float64{byOrigin, byPitch, bySlant, byStagger}
	vectors := slices.Concat([][]float64{got}, derivatives[:f.terms], [][]float64{want})
	sums := mat.NewSymDense(len(vectors), nil)
	for y := int(rim * float64(height)); y < int((1-rim)*float64(height)); y += rowStride {
		read := func(dst []float64, offset float64) {
			f.interpolator.row(samples, f.decoded.row(y), axis{l.row(y).at(float64(first)) + offset, l.pitch})
			rowEdges(dst, samples, f.blur)
		}
		rowEdges(want, f.truth.row(y)[first:width-first], f.blur)
		read(got, 0)
		read(byOrigin, nudge)
		read(behind, -nudge)
		floats.Sub(byOrigin, behind)
		floats.Scale(0.5/nudge, byOrigin)
		floats.MulTo(byPitch, byOrigin, place)
		floats.ScaleTo(bySlant, float64(y)/float64(height), byOrigin)
		floats.ScaleTo(byStagger, float64(y%2), byOrigin)
		for i, a := range vectors {
			for j, b := range vectors[:i+1] {
				sums.SetSym(i, j, sums.At(i, j)+floats.Dot(a, b))
			}
		}
	}
	return sums
}

// blurPasses is how often edges are blurred. Fewer passes leave enough of a sweep to trap the fit.
const blurPasses = 3

// rowEdges returns the steps in a row, blurred. They are held in dst, which must have room for the row.
func rowEdges(dst []float64, row []float32, blur int) []float64 {
	dst = dst[:len(row)-blur]
	for i := range dst {
		dst[i] = float64(row[i+blur] - row[i])
	}
	for pass := 0; pass < blurPasses && blur > 1; pass++ {
		floats.CumSum(dst, dst)
		for i := range len(dst) - blur {
			dst[i] = dst[i+blur] - dst[i]
		}
		dst = dst[:len(dst)-blur]
	}
	return dst
}
