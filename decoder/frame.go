package decoder

import (
	"errors"
	"io"
	"math"

	"github.com/cvbsgen/cvbsgen/internal/receiver"
	"github.com/cvbsgen/cvbsgen/picture"
	"github.com/cvbsgen/cvbsgen/standard"
)

// canvas is a frame that fields are being decoded into.
type canvas struct {
	*picture.Frame
	filled   []bool // the rows that have been decoded
	coloured bool   // whether any of them has colour
	span
}

func newCanvas(g standard.Grid) canvas {
	return canvas{Frame: picture.NewFrame(g), filled: make([]bool, g.Rows)}
}

func (c *canvas) missing() (rows int) {
	for _, filled := range c.filled {
		if !filled {
			rows++
		}
	}
	return rows
}

func (c *canvas) blackOutMissing() {
	for y, filled := range c.filled {
		if row := c.Slice(y); !filled {
			clear(row.Y)
			clear(row.U)
			clear(row.V)
		}
	}
}

// decodeFrame fills the canvas with the next frame that is worth showing, or returns io.EOF.
func (d *Decoder) decodeFrame() error {
	for {
		ended, err := d.fillFrame()
		if err != nil {
			return err
		}
		if ended {
			d.noteGap(d.receiver.Length())
		}
		if d.complete(ended) || ended && d.pieceTogether() {
			d.canvas.blackOutMissing()
			d.started = true
			return nil
		}
		if ended {
			return io.EOF
		}
	}
}

// fillFrame decodes the fields of one frame, and reports whether the signal
// ended before it did.
func (d *Decoder) fillFrame() (ended bool, err error) {
	c := &d.canvas
	clear(c.filled)
	c.coloured = c.coloured && !d.started
	for begun := false; ; begun = true {
		if d.pending == nil {
			if d.pending, err = d.nextField(); errors.Is(err, io.EOF) {
				return true, nil
			} else if err != nil {
				return false, err
			}
		}
		first := &d.pending.Lines[0]
		if begun && !d.continues(first) {
			if !first.Fresh { // a short field
				c.to = d.receiver.Time(first)
			}
			return false, nil
		}
		if !begun {
			c.from = d.receiver.Time(first) - standard.Seconds(first.Number-1)*first.Period
		}
		if err := d.addField(); err != nil || d.last.Number == d.Standard().Raster.Lines {
			return false, err
		}
	}
}

func (d *Decoder) nextField() (f *receiver.Field, err error) {
	if d.store != nil {
		f, d.stored, err = d.store.next()
	} else {
		f, err = d.receiver.Next()
	}
	if err == nil && d.opts.OnField != nil {
		d.opts.OnField(Field(d.receiver.Tap(f)))
	}
	return f, err
}

// addField decodes the pending field.
func (d *Decoder) addField() error {
	if err := d.followStandard(); err != nil {
		return err
	}
	f, c := d.pending, &d.canvas
	d.watchSync(f)
	d.watchInterlace(f)
	d.fields.decode(c.Frame, c.filled, f, d.stored)
	d.last, d.pending = f.Lines[len(f.Lines)-1], nil
	rest := d.Standard().Raster.Lines - d.last.Number + 1
	c.coloured, c.to = c.coloured || f.Colour > 0, d.receiver.Time(&d.last)+standard.Seconds(rest)*d.last.Period
	return nil
}

// continues reports whether a line belongs to the same frame as the last, as it
// may even after sync was lost and found again.
func (d *Decoder) continues(l *receiver.Line) bool {
	lines := l.Number - d.last.Number
	return lines > 0 && (!l.Fresh || math.Abs(float64(receiver.Elapsed(&d.last, l)/l.Period)-float64(lines)) < 2)
}

// complete reports whether the frame is worth showing. One that the signal's start or
// end has cut is not, unless the frame before was as short.
func (d *Decoder) complete(ended bool) bool {
	r, missing := d.Standard().Raster, d.canvas.missing()
	slack := r.Grid.Rows / 100 // a machine's picture may run up to its field sync
	cut := ended || !d.started && !d.canvas.filled[r.Fields[0].TopRow]
	if missing <= r.Grid.Rows/4 && (!cut || missing <= d.lacked+slack) {
		d.lacked = missing
		return true
	}
	if missing < r.Grid.Rows {
		d.skipped++
	}
	for y, filled := range d.canvas.filled {
		d.pieces[y] = d.pieces[y] || filled
	}
	return false
}

// pieceTogether makes a frame of the rows of a signal that has given none. Where only
// one field has a row, the other repeats it.
func (d *Decoder) pieceTogether() bool {
	c, r := &d.canvas, d.Standard().Raster
	if d.started || r.Narrowband() {
		return false
	}
	copy(c.filled, d.pieces)
	for y := 0; len(r.Fields) == 2 && y < len(c.filled); y++ {
		if other := y ^ 1; !d.pieces[y] && other < len(c.filled) && d.pieces[other] {
			to, from := c.Slice(y), c.Slice(other)
			copy(to.Y, from.Y)
			copy(to.U, from.U)
			copy(to.V, from.V)
			c.filled[y] = true
		}
	}
	if c.missing() > r.Grid.Rows/20 {
		return false
	}
	d.skipped, c.span = 0, span{0, r.FrameRate().Period()}
	d.warn(errors.New("the signal holds no whole frame, so the picture is pieced together from what it has"))
	return true
}
