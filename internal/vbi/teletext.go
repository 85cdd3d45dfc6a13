package vbi

import (
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"github.com/cvbsgen/cvbsgen/dsp"
	"github.com/cvbsgen/cvbsgen/internal/receiver"
	"github.com/cvbsgen/cvbsgen/internal/vbi/teletext"
	"github.com/cvbsgen/cvbsgen/standard"
)

const (
	teletextPreamble = "1010101010101010" + "11100100"
	teletextBit      = 64 * us / 444
	// teletextRollOff ends the spectrum at 5.72 MHz, below half the lowest rate of PAL.
	teletextRollOff = 0.65
)

// teletextWaveform has the middle of its thirteenth bit 12 µs after 0H.
var teletextWaveform = &waveform{
	start: 12*us - 12.5*teletextBit, period: teletextBit, symbols: 360, high: 0.66 * 700 * standard.Millivolt,
	known: teletextPreamble, pulse: raisedCosine(teletextRollOff),
	bandwidth: standard.Hertz((1 + teletextRollOff) / 2 / teletextBit),
}

// Teletext is the teletext to send.
type Teletext struct {
	// Paths is TTI files and folders of them, or one source of packets: a file named .t42, a
	// pipe, or - for Stdin.
	Paths []string
	Stdin io.Reader
	// Timeout is how long a field may wait for a pipe.
	Timeout time.Duration
	// Clock is the time of day at frame 0.
	Clock time.Duration
	// Lines is nil for all that are free.
	Lines []int
}

func isPipe(path string) bool {
	info, err := os.Stat(path)
	return path == "-" || err == nil && !info.IsDir() && !info.Mode().IsRegular()
}

func isRecording(path string) bool {
	info, err := os.Stat(path)
	return err == nil && info.Mode().IsRegular() && strings.EqualFold(filepath.Ext(path), ".t42")
}

func (t Teletext) check() error {
	for _, path := range t.Paths {
		if len(t.Paths) > 1 && (isPipe(path) || isRecording(path)) {
			return fmt.Errorf("the packets of %s cannot be mixed with other teletext; send them alone", path)
		}
	}
	return nil
}

func (t Teletext) open(capacity teletext.Capacity, warn func(error)) (teletext.Source, error) {
	switch path := t.Paths[0]; {
	case path == "-":
		stdin := func() (io.ReadCloser, error) { return io.NopCloser(t.Stdin), nil }
		return teletext.NewFeed(stdin, t.Timeout, warn), nil
	case isPipe(path):
		return teletext.NewFeed(func() (io.ReadCloser, error) { return os.Open(path) }, t.Timeout, warn), nil
	case isRecording(path):
		return teletext.OpenRecording(path, capacity, warn)
	}
	return teletext.NewCarousel(t.Paths, capacity, t.Clock, warn)
}

type teletextSender struct {
	source  teletext.Source
	lines   [2][]int // by field
	current []int
	packets []teletext.Packet
}

func (s *teletextSender) field(n int64) {
	s.current = s.lines[n%2]
	s.packets = slices.Grow(s.packets[:0], len(s.current))[:len(s.current)]
	s.source.Field(n, s.packets)
}

func (s *teletextSender) draw(dst []float32, t dsp.Timebase, line int) {
	if i := slices.Index(s.current, line); i >= 0 && s.packets[i] != (teletext.Packet{}) {
		w := make(word, 0, 360).appendText(teletextPreamble)
		for _, b := range s.packets[i] {
			w = w.append(uint(b), 8)
		}
		teletextWaveform.drawPulses(dst, t, w)
	}
}

func newTeletextSlicer(r standard.Raster) *slicer {
	return &slicer{waveform: teletextWaveform, raster: r, slack: 1.2 * us, stretches: []float64{0}, aperture: 1}
}

func readTeletext(s *slicer, l *receiver.Line) (p teletext.Packet, ok bool) {
	r, ok := s.read(l)
	if !ok {
		return p, false
	}
	w := r.word(len(s.known), 1)
	for i := range p {
		p[i] = byte(w.value(8*i, 8))
	}
	return p, p.Addressed()
}
