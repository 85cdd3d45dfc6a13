package scope

import (
	"errors"
	"io"
	"slices"

	"github.com/cvbsgen/cvbsgen/decoder"
	"github.com/cvbsgen/cvbsgen/internal/receiver"
	"github.com/cvbsgen/cvbsgen/picture"
)

// decodeFrames is readFrames through a decoder, so that one pass gives both the lines
// and the first whole picture. The picture is nil if the two frames hold none.
func decodeFrames(r Request) (*frames, *picture.Frame, error) {
	c := &collector{frames: &frames{Request: r}}
	d, err := decoder.New(c, r.Rate, decoder.Options{Standard: r.Standard, Black: r.Black, OnField: c.onField})
	if err != nil {
		return nil, nil, err
	}
	c.std = d.Standard()
	var first *picture.Frame
	for first == nil || !c.full() {
		frame, err := d.Next()
		if errors.Is(err, io.EOF) {
			break
		} else if err != nil {
			return nil, nil, err
		}
		if first == nil {
			first = new(*frame) // the decoder reuses its own
			first.Y, first.U, first.V = slices.Clone(frame.Y), slices.Clone(frame.U), slices.Clone(frame.V)
		}
	}
	c.unclamp(c.rx)
	return c.frames, first, nil
}

// collector keeps the first two frames of lines that a decoder receives.
type collector struct {
	*frames
	rx *receiver.Receiver // nil until the first field
}

// Read ends the signal after those frames, or the decoder might search for ever for a whole picture.
func (c *collector) Read(p []float32) (int, error) {
	if c.rx != nil && c.full() {
		return 0, io.EOF
	}
	return c.Signal.Read(p)
}

func (c *collector) onField(f decoder.Field) {
	rx, field := receiver.Tapped(f).Parts()
	c.rx = rx
	rx.Follow = false // a graticule is drawn for one colour system
	if !c.full() {
		c.add(field)
	}
}
