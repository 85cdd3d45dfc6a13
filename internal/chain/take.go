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

// take is the encoder's signal with a lead-in and a lead-out, so that the stages
// find true samples beyond both ends of the run, and pieces still join up.
type take struct {
	*encoder.Encoder
	source picture.Source
	black  picture.Picture
	sound  *ProgrammeSound // nil unless it follows the source

	startsWithPicture    bool // a frame does, and not with field blanking
	firstField, endField int64
	first, from, to      int64 // as tape.Source.Bounds
}

func newTake(c Config, source picture.Source) (t *take, err error) {
	r := c.Standard.Raster
	fields := int64(len(r.Fields))
	t = &take{source: source, black: blank(r.Grid.Rows), firstField: c.StartFrame * fields, endField: unknown, from: unknown, to: unknown}
	_, _, _, t.startsWithPicture = r.PictureOn(1)
	if c.Frames > 0 {
		t.endField = (c.StartFrame + c.Frames) * fields
	}
	if t.sound, _ = c.Sound.(*ProgrammeSound); t.sound != nil {
		t.sound.samplePeriod, t.sound.fieldPeriod = c.Rate.Period(), r.FieldRate().Period()
	}
	leadIn := int64(math.Ceil(float64(rf.Memory / r.FrameRate().Period())))
	c.StartFrame, c.Frames = max(c.StartFrame-leadIn, 0), 0
	if t.Encoder, err = encoder.New(c.Standard, t, c.Options); err != nil {
		return nil, err
	}
	t.first = t.Position()
	return t, nil
}

// Bounds implements tape.Source.
func (t *take) Bounds() (first, from, to int64) { return t.first, t.from, t.to }

// Field implements picture.Source, for the encoder.
func (t *take) Field(n int64) (shown picture.Picture, err error) {
	place := t.Position()
	if n >= t.firstField {
		t.from = min(t.from, place)
	}
	if n < t.endField && t.to == unknown {
		if shown, err = t.source.Field(n); err == nil {
			return shown, t.sound.follow(place)
		} else if !errors.Is(err, io.EOF) {
			return nil, err
		}
	}
	t.to = min(t.to, place)
	return t.leadOut(n, place), nil
}

// leadOut gives what a longer run would have in a field, where the stages can reach
// any of that. It is no part of this run, so a failure only leaves it black and silent.
func (t *take) leadOut(n, place int64) picture.Picture {
	if t.sound != nil || t.startsWithPicture {
		if shown, err := t.source.Field(n); err == nil {
			_ = t.sound.follow(place)
			return shown
		}
	}
	return t.black
}

// blank is a black picture of so many rows.
type blank int

func (b blank) Rows() int { return int(b) }

func (blank) Row(dst *picture.Row, _ int) {
	clear(dst.Y)
	clear(dst.U)
	clear(dst.V)
}
