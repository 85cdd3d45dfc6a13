package encoder

import (
	"fmt"
	"io"

	"golang.org/x/sys/cpu"

	"github.com/cvbsgen/cvbsgen/internal/circuit"
	"github.com/cvbsgen/cvbsgen/picture"
	tvsync "github.com/cvbsgen/cvbsgen/sync"
)

// batch is lines of one field that are rendered in one go. Every goroutine reads
// it, so it is padded away from the fields that planning writes meanwhile.
type batch struct {
	_        cpu.CacheLinePad
	plans    []circuit.Plan
	picture  picture.Picture
	channels int
	// The lines go into volts, or through packer into codes.
	volts  []float32
	codes  []byte
	packer Packer
	_      cpu.CacheLinePad
}

// renderLine is called from any goroutine. A line's samples follow from its plan
// and the picture alone, so which one cannot change them.
func (b *batch) renderLine(r *renderer, i int) {
	p := &b.plans[i]
	first, n := int(p.Start.Ceil()-b.plans[0].Start.Ceil())*b.channels, p.Samples()*b.channels
	if b.packer == nil {
		r.render(b.volts[first:][:n], p, b.picture)
		return
	}
	r.render(sized(&r.volts, n), p, b.picture)
	size := b.packer.Size()
	b.packer.Pack(b.codes[first*size:][:n*size], r.volts[:n])
}

// hasLines moves on to the next field if need be, and reports whether there is one.
func (e *Encoder) hasLines() bool {
	if len(e.due) == 0 && e.err == nil {
		e.err = e.nextField()
	}
	return len(e.due) > 0
}

func (e *Encoder) nextField() (err error) {
	e.planAhead()
	if len(e.planned) == 0 {
		return io.EOF
	}
	if err := e.planner.Pulses.Err(); err != nil {
		return err
	}
	field := e.planned[0].Frame*int64(len(e.raster.Fields)) + int64(e.planned[0].Field)
	if e.picture, err = e.source.Field(field); err != nil {
		return err
	}
	if e.picture == nil || e.picture.Rows() != e.raster.Grid.Rows {
		return fmt.Errorf("the picture does not have the raster's %d rows; make the source for the same standard",
			e.raster.Grid.Rows)
	}
	for _, insert := range e.opts.Inserts {
		if err := insert.Field(field); err != nil {
			return err
		}
	}
	e.reportStatus()
	e.due, e.planned, e.spent = e.planned, e.spent[:0], e.planned
	return nil
}

// planAhead makes the plans of the next field, unless they are made or the run ends first.
func (e *Encoder) planAhead() {
	frame, field := e.coming.Frame, e.coming.Field
	if len(e.planned) > 0 || e.opts.Frames > 0 && frame >= e.opts.StartFrame+e.opts.Frames {
		return
	}
	for e.coming.Frame == frame && e.coming.Field == field {
		e.watch()
		for _, insert := range e.opts.Inserts {
			if insert.Blanks(e.coming.Number) {
				e.coming.Picture = tvsync.Gate{}
			}
		}
		e.planned = append(e.planned, e.coming)
		e.coming = e.transport.next()
	}
}

// renderInto renders as many of the field's lines as there is room for, and
// returns their samples.
func (e *Encoder) renderInto(b batch, room int) (n int) {
	lines := 0
	for ; lines < len(e.due) && n+e.due[lines].Samples()*e.Channels() <= room; lines++ {
		n += e.due[lines].Samples() * e.Channels()
	}
	b.plans, b.picture, b.channels = e.due[:lines], e.picture, e.Channels()
	e.batch, e.due = b, e.due[lines:]
	e.team.Start(lines, e.render)
	e.planAhead()
	e.team.Finish()
	e.batch, e.position = batch{}, e.position+int64(n/e.Channels())
	return n
}
