package picture

import (
	"math"

	"golang.org/x/image/draw"

	"github.com/cvbsgen/cvbsgen/dsp"
	"github.com/cvbsgen/cvbsgen/standard"
)

// Turned returns a source for a raster, given one for its [standard.Raster.Upright].
// Where the lines are vertical it turns each picture into the order of the scan,
// without its colour. For any other raster it returns the source itself.
func Turned(upright Source, r standard.Raster) Source {
	if !r.Vertical {
		return upright
	}
	return turnedSource{upright, newTurner(r)}
}

type turnedSource struct {
	upright Source
	*turner
}

func (s turnedSource) Field(n int64) (Picture, error) {
	p, err := s.upright.Field(n)
	if err != nil {
		return nil, err
	}
	return s.turn(p), nil
}

// turner scans an upright picture from the bottom right, with a spot that is as
// wide as a line and as tall as the raster's bandwidth allows.
type turner struct {
	across [][]tap // the columns that make each line
	along  [][]tap // the rows that make each pixel of a line
	row    *Row
	strips [][]float32 // for each line, its level on every row
	frame  *Frame
}

// newTurner returns nil for a raster that needs none.
func newTurner(r standard.Raster) *turner {
	const halfAmplitude = 1.4 // of the bandwidth
	if !r.Vertical {
		return nil
	}
	from, line := r.Upright().Grid, screen(r).x
	t := &turner{row: NewRow(from.Width), frame: NewFrame(r.Grid)}
	columns := float64(from.Width) / float64(r.Grid.Rows)
	for y := range r.Grid.Rows {
		t.across = append(t.across, spot(float64(from.Width)-(float64(y)+0.5)*columns, columns, from.Width))
		t.strips = append(t.strips, make([]float32, from.Rows))
	}
	rows := float64(from.Rows) / line.size()
	height := rows * float64(r.Grid.Clock.Hertz()/(2*halfAmplitude*r.Bandwidth))
	for x := range r.Grid.Width {
		t.along = append(t.along, spot((line.to-float64(x))*rows, height, from.Rows))
	}
	return t
}

// spot returns the taps of a kernel that hardly rings. Its centre is measured
// from the edge of the first of n pixels.
func spot(centre, size float64, n int) (taps []tap) {
	kernel, sum := draw.CatmullRom, 0.0
	for i := math.Ceil(centre - 0.5 - kernel.Support*size); i+0.5 < centre+kernel.Support*size; i++ {
		w := kernel.At(math.Abs(i+0.5-centre) / size)
		taps, sum = append(taps, tap{min(max(int(i), 0), n-1), float32(w)}), sum+w
	}
	for i := range taps {
		taps[i].weight /= float32(sum)
	}
	return taps
}

func weigh(x []float32, taps []tap) (sum float32) {
	for _, t := range taps {
		sum += t.weight * x[t.row]
	}
	return sum
}

// turn returns a picture that is valid until the next call. A nil turner returns p.
func (t *turner) turn(p Picture) Picture {
	if t == nil || p == nil || p.Rows() != len(t.strips[0]) {
		return p
	}
	for y := range p.Rows() {
		p.Row(t.row, y)
		for line, taps := range t.across {
			t.strips[line][y] = weigh(t.row.Y, taps)
		}
	}
	for line, strip := range t.strips {
		dst := t.frame.Slice(line).Y
		for x, taps := range t.along {
			dst[x] = weigh(strip, taps)
		}
		dsp.Limit(dst, 0, 1) // an undershoot could pass for sync
	}
	return t.frame
}
