package cvbsgen

import (
	"slices"

	"github.com/cvbsgen/cvbsgen/internal/receiver/tuner"
	"github.com/cvbsgen/cvbsgen/internal/setting"
	tvsync "github.com/cvbsgen/cvbsgen/sync"
)

// Video returns the signal as one channel of composite video, as a decoder needs it: I/Q
// goes through a tuner, chroma is added to luma, and sound is left out. A signal of one
// channel is returned as it is. Reading or closing the result reads or closes s.
func (s *Signal) Video() (*Signal, error) {
	g, d := s.generator, s.description
	switch {
	case d.channels == 1:
		return s, nil
	case g == nil:
		return nil, setting.Invalidf("%s was opened untuned; open it again without that", d.name)
	}
	var reader tvsync.Reader = &firstChannel{pairs: s, addsSecond: g.SeparateYC}
	d.channels, d.length = 1, s.Len()
	if g.RF.System != nil {
		opts := tuner.Options{System: g.RF.System, Levels: g.Standard.Levels, Offset: new(g.RF.Offset)}
		t, err := tuner.New(s, g.Rate, opts)
		if err != nil {
			return nil, err
		}
		reader, d.tuner, d.rate, d.length = t, t, t.Rate(), t.Length(d.length)
	}
	return newSignal(d, reader, s.Close, s.warner), nil
}

// firstChannel reads the first of two channels, or their sum.
type firstChannel struct {
	pairs      tvsync.Reader
	addsSecond bool
	buffer     []float32
}

// Read relies on a generator, which gives whole pairs if it is asked for them.
func (f *firstChannel) Read(p []float32) (int, error) {
	f.buffer = slices.Grow(f.buffer[:0], 2*len(p))[:2*len(p)]
	n, err := f.pairs.Read(f.buffer)
	for i := range n / 2 {
		p[i] = f.buffer[2*i]
		if f.addsSecond {
			p[i] += f.buffer[2*i+1]
		}
	}
	return n / 2, err
}
