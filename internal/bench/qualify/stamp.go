package qualify

import (
	"fmt"
	"slices"

	"github.com/cvbsgen/cvbsgen/internal/video/y4m"
	"github.com/cvbsgen/cvbsgen/picture"
)

// A moving scene has the number of each field in a strip of cells. It is in Gray's code,
// so that a blend of two fields reads as one of them.
const (
	stampBits             = 8
	stampTop, stampBottom = 0.09, 0.15
)

// cell returns the fraction of the width at which a bit begins.
func cell(bit float64) float64 { return 0.2 + 0.6*bit/stampBits }

func (s *renderer) stamp(row picture.Row, field int64) {
	s.fill(row, cell(-0.25), cell(stampBits+0.25), black)
	for bit := range stampBits {
		if (field^field>>1)>>bit&1 == 1 {
			s.fill(row, cell(float64(bit)), cell(float64(bit+1)), func(int) float32 { return 1 })
		}
	}
}

// fieldsIn returns the fields that a decoded picture shows, in the order that it claims for them.
func (s *renderer) fieldsIn(f *frame, p placement) []int64 {
	const grey = 125
	fields := make([]int64, 2) // on the even rows, and on the odd
	for parity := range fields {
		for bit := stampBits - 1; bit >= 0; bit-- {
			y := int(p.y.at(float64(s.y((stampTop+stampBottom)/2))))&^1 + parity
			fields[parity] = fields[parity]<<1 | fields[parity]&1
			if f.planes[0].mean(y, p.x.at(s.x(cell(float64(bit)+0.25))), p.x.at(s.x(cell(float64(bit)+0.75)))) > grey {
				fields[parity] ^= 1
			}
		}
	}
	switch f.order {
	case y4m.BottomFirst:
		slices.Reverse(fields)
	case y4m.Progressive:
		slices.Sort(fields)
	default:
	}
	return slices.Compact(fields)
}

// truthOf returns the true picture of a pair of fields, or of a lone one that has been deinterlaced.
// Where the rows are no guide to the fields, it returns the frame of the first.
func (s *renderer) truthOf(fields []int64, p placement) (*frame, error) {
	r := &s.std.Raster
	pair := len(fields) == 2 && s.interlaced() && fields[0]%2 != fields[1]%2
	if !p.y.whole() || len(fields) == 2 && !pair {
		fields = s.fieldsOf(fields[0] / int64(len(r.Fields)))
	}
	shown, err := s.render(fields...)
	if err != nil {
		return nil, err
	}
	return frameOf(shown, r.Grid), nil
}

// sequenceFault names what is wrong with the fields of successive pictures, if anything.
func sequenceFault(pictures [][]int64) string {
	all := slices.Concat(pictures...)
	for i := 1; i < len(all); i++ {
		switch step := all[i] - all[i-1]; {
		case step == 1:
		case i == 1 && step == -1 && len(pictures[0]) == 2:
			return "the field order is reversed: the later field is marked as the first"
		case len(slices.Compact(slices.Sorted(slices.Values(all)))) < len(all):
			return fmt.Sprintf("fields are repeated: they come as %v", all)
		case slices.IsSorted(all):
			return fmt.Sprintf("fields are dropped: they come as %v", all)
		default:
			return fmt.Sprintf("fields are out of order: they come as %v", all)
		}
	}
	return ""
}
