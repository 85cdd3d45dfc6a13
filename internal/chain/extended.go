package chain

import (
	"errors"
	"io"
	"math"

	"github.com/cvbsgen/cvbsgen/encoder"
	"github.com/cvbsgen/cvbsgen/internal/chain/rf"
	"github.com/cvbsgen/cvbsgen/picture"
)

const unknown = math.MaxInt64

// extended is the encoder's signal with a lead-in and a lead-out, so that the stages
// find true samples beyond both ends of the run, and pieces still join up.
type extended struct {
	*encoder.Encoder
	source picture.Source
	black  picture.Picture
	sound  *ProgrammeSound // nil unless it follows the source

	startsWithPicture    bool // a frame starts with picture, not with field blanking
	firstField, endField int64
	first, from, to      int64 // as samples.Source.Bounds
}

func newExtended(c Config, source picture.Source) (e *extended, err error) {
	r := c.Standard.Raster
	fields := int64(len(r.Fields))
	e = &extended{
		source: source, black: blank(r.Grid.Rows),
		firstField: c.StartFrame * fields, endField: unknown, from: unknown, to: unknown,
	}
	_, _, _, e.startsWithPicture = r.PictureOn(1)
	if c.Frames > 0 {
		e.endField = (c.StartFrame + c.Frames) * fields
	}
	if e.sound, _ = c.Sound.(*ProgrammeSound); e.sound != nil {
		e.sound.samplePeriod, e.sound.fieldPeriod = c.Rate.Period(), r.FieldRate().Period()
	}
	leadIn := int64(math.Ceil(float64(rf.Memory / r.FrameRate().Period())))
	c.StartFrame, c.Frames = max(c.StartFrame-leadIn, 0), 0
	if e.Encoder, err = encoder.New(c.Standard, e, c.Options); err != nil {
		return nil, err
	}
	e.first = e.Position()
	return e, nil
}

// Bounds implements samples.Source.
func (e *extended) Bounds() (first, from, to int64) { return e.first, e.from, e.to }

// Field implements picture.Source, for the encoder.
func (e *extended) Field(n int64) (shown picture.Picture, err error) {
	index := e.Position()
	if n >= e.firstField {
		e.from = min(e.from, index)
	}
	if n < e.endField && e.to == unknown {
		if shown, err = e.source.Field(n); err == nil {
			return shown, e.sound.follow(index)
		} else if !errors.Is(err, io.EOF) {
			return nil, err
		}
	}
	e.to = min(e.to, index)
	return e.leadOut(n, index), nil
}

// leadOut gives what a longer run would have in a field, where the stages can reach
// any of that. It is no part of this run, so a failure only leaves it black and silent.
func (e *extended) leadOut(n, index int64) picture.Picture {
	if e.sound != nil || e.startsWithPicture {
		if shown, err := e.source.Field(n); err == nil {
			_ = e.sound.follow(index)
			return shown
		}
	}
	return e.black
}

// blank is a black picture of so many rows.
type blank int

func (b blank) Rows() int { return int(b) }

func (blank) Row(dst *picture.Row, _ int) {
	clear(dst.Y)
	clear(dst.U)
	clear(dst.V)
}
