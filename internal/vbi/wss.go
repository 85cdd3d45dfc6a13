package vbi

import (
	"fmt"
	"math/bits"
	"slices"

	"github.com/cvbsgen/cvbsgen/dsp"
	"github.com/cvbsgen/cvbsgen/internal/receiver"
	"github.com/cvbsgen/cvbsgen/standard"
)

// Format is a shape of picture that wide-screen signalling (EN 300 294) can announce.
type Format struct {
	Name string
	// Screen is the aspect ratio of the whole raster, and Picture the ratio of the part
	// between its black bars.
	Screen, Picture float64
	bits            uint // b0 is the lowest; b3 makes their parity odd
}

func (f *Format) String() string { return f.Name }

const normal, between, wide = 4.0 / 3, 14.0 / 9, 16.0 / 9

// The formats that follow from a picture's shape.
var (
	full        = &Format{"4:3", normal, normal, 0b1000}
	anamorphic  = &Format{"16:9", wide, wide, 0b0111}
	letterboxes = []*Format{
		{"14:9-letterbox", normal, between, 0b0001},
		{"16:9-letterbox", normal, wide, 0b1011},
		{"wide-letterbox", normal, 2.35, 0b1101},
	}
)

// Auto is whichever of them suits each picture.
var Auto = &Format{Name: "auto", Screen: normal}

// Formats lists the formats.
var Formats = slices.Concat([]*Format{Auto, full, anamorphic}, letterboxes, []*Format{
	{"14:9-top", normal, between, 0b0010},
	{"16:9-top", normal, wide, 0b0100},
	{"4:3-protect-14:9", normal, normal, 0b1110},
})

// Shape is a picture as it lies on a 4:3 raster.
type Shape struct {
	// Aspect is the picture's aspect ratio.
	Aspect float64
	// Stretched is true if it has been made to fill the raster. Otherwise it has bars.
	Stretched bool
}

// format returns the nearest.
func (s Shape) format() *Format {
	switch {
	case s.Stretched && s.Aspect > between:
		return anamorphic
	case s.Stretched || s.Aspect <= 1.46:
		return full
	case s.Aspect <= 1.66:
		return letterboxes[0]
	case s.Aspect <= 1.9:
		return letterboxes[1]
	}
	return letterboxes[2]
}

// A bit is three elements of its value and three of the other.
const wssBits, wssElements = 14, 6

const wssPreamble = "11111000111000111000111000111" + "000111100011110000011111"

var wssWaveform = &waveform{
	start: 11 * us, period: 0.2 * us, symbols: len(wssPreamble) + wssBits*wssElements, high: 500 * standard.Millivolt,
	known: wssPreamble, pulse: raisedCosine(1), bandwidth: 5 * standard.Megahertz,
}

type wssSender struct {
	format *Format
	shape  func() Shape
	warn   func(error) // nil once it has been called
	word   word
}

func (s *wssSender) field(int64) {
	format, found := s.format, s.shape().format()
	if format == Auto {
		format = found
	} else if format.Screen == normal && found.Picture != format.Picture && s.warn != nil {
		s.warn(fmt.Errorf("the picture is fitted as %s, but signalled as %s; "+
			"unless it has bars of its own, choose the mode %v", found, format, Auto))
		s.warn = nil
	}
	s.word = s.word[:0].appendText(wssPreamble)
	for i := range wssBits {
		s.word = s.word.append(0b111000>>(3*(format.bits>>i&1)), wssElements)
	}
}

func (s *wssSender) draw(dst []float32, t dsp.Timebase, _ int) {
	wssWaveform.drawPulses(dst, t, s.word)
}

// WSS is the fourteen bits of wide-screen signalling, b0 the lowest.
type WSS uint

// String gives the format, and then every bit from b0 on.
func (w WSS) String() string {
	format := Formats[slices.IndexFunc(Formats, func(f *Format) bool { return f.bits == uint(w)&0xF })]
	return fmt.Sprintf("%s\t%014b", format, bits.Reverse16(uint16(w))>>(16-wssBits))
}

func newWSSSlicer(r standard.Raster) *slicer {
	return &slicer{waveform: wssWaveform, raster: r, slack: 0.55 * us, stretches: []float64{0}, aperture: points / 2}
}

func readWSS(s *slicer, l *receiver.Line) (value WSS, ok bool) {
	r, ok := s.read(l)
	if !ok {
		return 0, false
	}
	halves := r.word(len(s.known), wssElements/2)
	for i := range wssBits {
		value, ok = value|WSS(halves.value(2*i, 1))<<i, ok && halves[2*i] != halves[2*i+1]
	}
	return value, ok && bits.OnesCount(uint(value)&0xF)%2 == 1
}
