package pattern

import (
	"cmp"
	"fmt"
	"math"
	"time"

	"github.com/cvbsgen/cvbsgen/dsp"
	"github.com/cvbsgen/cvbsgen/picture"
	"github.com/cvbsgen/cvbsgen/standard"
)

// bouncer shows its charts in turn.
type bouncer struct {
	charts [2]*chart
	fields int64 // for each
}

func (b bench) bounce(text string) (picture.Source, error) {
	hold, err := time.ParseDuration(cmp.Or(text, "500ms"))
	if err != nil || hold <= 0 {
		return nil, fmt.Errorf("%q is not a time to hold each level; write it like bounce:2s", text)
	}
	fields := max(1, math.Round(hold.Seconds()*float64(b.Raster.FieldRate().Hertz())))
	return bouncer{[2]*chart{b.flat(grey(0)), b.flat(grey(1))}, int64(fields)}, nil
}

func (b bouncer) Field(n int64) (picture.Picture, error) { return b.charts[n/b.fields&1], nil }

// cycle returns how far field n is through a motion of some period, from 0 to 1.
func (b *bench) cycle(n int64, period standard.Seconds) float64 {
	_, fraction := math.Modf(float64(n) * float64(b.frameRate.Period()/period) / float64(len(b.Raster.Fields)))
	return fraction
}

// zonePlate is a sine wave whose phase grows as the square of the distance from
// the centre, so that every place on the screen has its own spatial frequency.
type zonePlate struct {
	bench
	centre   wave    // the row through the centre, at rest
	perRow   float64 // cycles for one row squared
	movement float64 // cycles, in the current field
}

func (b bench) zonePlate() picture.Source {
	r := b.Raster
	halfWidth := float64(b.across(1) - b.across(0.5))
	sweep := float64(b.highest()) / halfWidth
	rowTime := 2 * halfWidth / r.Aspect / float64(r.Grid.Rows) // a row's height, laid along the line
	return &zonePlate{
		bench: b,
		centre: wave{
			span: b.between(0, 1), colour: grey(0.5), bias: 1, phase: 0.25, origin: b.across(0.5), sweep: sweep,
		},
		perRow: sweep * rowTime * rowTime / 2,
	}
}

func (z *zonePlate) Field(n int64) (picture.Picture, error) {
	z.movement = z.cycle(n, 1)
	return z, nil
}

func (z *zonePlate) Rows() int { return z.Raster.Grid.Rows }

func (z *zonePlate) Row(dst *picture.Row, y int) { sample(dst, z, z.Raster.Grid, y) }

func (z *zonePlate) Trace(dst []float32, signal picture.Mix, y int, from, step standard.Seconds) {
	down := float64(y) - float64(z.Rows()-1)/2
	row := z.centre
	row.phase += z.perRow*down*down - z.movement
	clear(dst)
	row.add(dst, signal, dsp.Timebase{Start: float64(from), Step: float64(step)})
}
