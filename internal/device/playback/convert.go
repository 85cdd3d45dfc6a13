package playback

import (
	"errors"
	"fmt"
	"io"
	"math"
	"slices"

	"github.com/cvbsgen/cvbsgen/internal/file/pcm"
	"github.com/cvbsgen/cvbsgen/standard"
)

// Target is the form in which samples are wanted.
type Target struct {
	Rate standard.Rate
	Type pcm.Type
	// A level that has the code From in the file gets the code To, channel by channel.
	From, To []pcm.Scale
}

// RangeFor returns a target that maps the range of the file's type, or ±1 V of an
// oscilloscope's, to a converter's range, which scale gives.
func (f *File) RangeFor(rate standard.Rate, t pcm.Type, scale pcm.Scale) Target {
	from := f.Type.FullScale()
	if !f.Type.Float && (t != f.Type || scale != from) {
		from.CodesPerVolt++ // so that the lowest code fits too
	}
	scales := slices.Repeat([]pcm.Scale{from}, f.Channels)
	if found := f.Instrument; found != nil && found.Scales != nil {
		scales = found.Scales
	}
	return Target{rate, t, scales, slices.Repeat([]pcm.Scale{scale}, f.Channels)}
}

// Converter reads a file as a target wants it.
type Converter struct {
	file      *File
	unchanged bool
	resampler *resampler // nil if the rates agree
	packer    *pcm.Packer

	stored, packed, unread []byte
	codes                  []float32
	err                    error
}

// blockSamples is how many are converted at a time, at most.
const blockSamples = 1 << 14

// Convert returns the file's own bytes where type, scale and rate all agree.
func (f *File) Convert(t Target) (*Converter, error) {
	c := &Converter{file: f, unchanged: t.Rate == f.Rate && t.Type == f.Type && slices.Equal(t.From, t.To)}
	// The samples stay in the file's codes until they are packed.
	scales := make([]pcm.Scale, f.Channels)
	for i, to := range t.To {
		gain := to.CodesPerVolt / t.From[i].CodesPerVolt
		scales[i] = pcm.Scale{ZeroCode: to.ZeroCode - gain*t.From[i].ZeroCode, CodesPerVolt: gain}
	}
	c.packer = pcm.NewPacker(t.Type, pcm.Full, scales...)
	ratio := float64(f.Rate.Hertz() / t.Rate.Hertz())
	if ratio > maxDecimation {
		return nil, fmt.Errorf("%v is too slow for a signal at %v", t.Rate.Hertz(), f.Rate.Hertz())
	}
	if t.Rate != f.Rate {
		c.resampler = newResampler(f.Rate, t.Rate, f.Channels)
	}
	samples := int(math.Ceil(blockSamples * min(ratio, 1)))
	c.stored, c.codes = make([]byte, samples*f.stride()), make([]float32, samples*f.Channels)
	return c, nil
}

// Clipped returns the number of samples that have saturated.
func (c *Converter) Clipped() int64 { return c.packer.Clipped() }

// Read needs room for a sample of every channel.
func (c *Converter) Read(p []byte) (int, error) {
	if c.unchanged {
		return c.file.Read(p)
	}
	for len(c.unread) == 0 {
		if c.err != nil {
			return 0, c.err
		}
		c.convertBlock()
	}
	n := copy(p, c.unread)
	c.unread = c.unread[n:]
	return n, nil
}

func (c *Converter) convertBlock() {
	var n int
	n, c.err = c.file.Read(c.stored)
	t := c.file.Type
	codes := c.codes[:n/t.Bytes]
	pcm.Unpack(codes, c.stored[:n], t.Bytes, t, pcm.Scale{CodesPerVolt: 1})
	if c.resampler != nil {
		codes = c.resampler.push(codes, errors.Is(c.err, io.EOF))
	}
	c.packed = c.packer.Append(c.packed[:0], codes)
	c.unread = c.packed
}
