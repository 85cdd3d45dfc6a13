package qualify

import (
	"math"

	"github.com/cvbsgen/cvbsgen/internal/video/y4m"
)

// placeFields finds the rows of each field by themselves. y is a rough shift by whole rows.
// It returns the shift of the even rows, and how many rows lower than that the odd rows lie.
func placeFields(truth, decoded plane, y axis) (_ axis, drop int) {
	// Fields are taken to be out of place only if that fits far better, which noise alone cannot do.
	const reach, farBetter = 8, 0.25
	_, want := truth.profiles()
	_, got := decoded.profiles()
	var misfits [2][2*reach + 1]float64
	for parity := range misfits {
		for i := range misfits[parity] {
			misfits[parity][i] = fieldMisfit(want, got, parity, int(y.origin)+i-reach)
		}
	}
	even, odd := reach, reach
	least := math.Inf(1)
	for i := range misfits[0] {
		for j := i % 2; j < len(misfits[1]); j += 2 { // the two cannot share rows
			misfit := misfits[0][i] + misfits[1][j] + 1e-6
			if i != j {
				misfit /= farBetter
			}
			if misfit < least {
				even, odd, least = i, j, misfit
			}
		}
	}
	return axis{y.origin + float64(even-reach), 1}, odd - even
}

// fieldMisfit compares the steps from line to line in one field of two profiles: 0 is alike, and 1 unrelated.
func fieldMisfit(want, got []float64, parity, shift int) float64 {
	at := func(row int) float64 { return got[min(max(row+shift, 0), len(got)-1)] }
	var a, b []float64
	for row := int(margin*float64(len(want)))&^1 + parity; row < int((1-margin)*float64(len(want))); row += 2 {
		a, b = append(a, want[row+2]-want[row]), append(b, at(row+2)-at(row))
	}
	return 1 - cosine(a, b)
}

// woven returns the frames of a sequence that has a picture for each field.
func (r *sequence) woven() *sequence {
	read := func(n int) (*frame, error) {
		first, err := r.read(2 * n)
		if err != nil {
			return nil, err
		}
		second, err := r.read(2*n + 1)
		if err != nil {
			return nil, err
		}
		return weave(first, second), nil
	}
	return &sequence{count: r.count / 2, read: read, close: r.close}
}

// weave puts the first field on the even rows, wherever it belongs; placeFields finds that out.
func weave(first, second *frame) *frame {
	out := &frame{chroma: first.chroma, order: y4m.TopFirst}
	for i, p := range first.planes {
		out.planes[i] = newPlane(p.width, 2*p.height)
		for y := range p.height {
			copy(out.planes[i].row(2*y), p.row(y))
			copy(out.planes[i].row(2*y+1), second.planes[i].row(y))
		}
	}
	return out
}
