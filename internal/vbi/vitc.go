package vbi

import (
	"slices"
	"strings"

	"github.com/cvbsgen/cvbsgen/dsp"
	"github.com/cvbsgen/cvbsgen/internal/receiver"
	"github.com/cvbsgen/cvbsgen/internal/vbi/timecode"
	"github.com/cvbsgen/cvbsgen/standard"
)

// vitcFormat is the vertical-interval time code of IEC 60461 §9 on one raster.
type vitcFormat struct {
	start    standard.Seconds // in the middle of its range
	high     standard.Volts
	fieldBit int
	room
}

const vitcBits, dropFrameBit, vitcCRC = 90, 14, 82

// vitcDigits holds the first bit and the width of the units and the tens of frames,
// seconds, minutes and hours (Tables 6 to 8).
var vitcDigits = [4][2][2]int{{{2, 4}, {12, 2}}, {{22, 4}, {32, 3}}, {{42, 4}, {52, 3}}, {{62, 4}, {72, 2}}}

func (f *vitcFormat) waveform(r standard.Raster) *waveform {
	return &waveform{
		start: f.start, period: r.LineRate.Period() / 115, symbols: vitcBits, high: f.high,
		known: strings.Repeat("10........", vitcBits/10),
		edge:  dsp.SineSquaredEdge(float64(0.2 * us)), bandwidth: 4 * standard.Megahertz,
	}
}

// withCRC replaces the last eight bits by the remainder of x⁸ + 1 (§9.2.7).
func withCRC(w word) word {
	clear(w[vitcCRC:])
	for i, bit := range w[:vitcCRC] {
		p := vitcCRC + (i+8-vitcCRC%8)%8
		w[p] = w[p] != bit
	}
	return w
}

// vitcSender counts on from a label.
type vitcSender struct {
	*waveform
	fieldBit  int
	frameRate standard.Rate
	first     timecode.Code
	word      word
}

func (s *vitcSender) field(n int64) {
	c := s.first.Plus(n/2, s.frameRate)
	s.word = s.word[:0].appendText(s.known)
	for i, value := range [...]int{c.Frames, c.Seconds, c.Minutes, c.Hours} {
		for j, digit := range [...]int{value % 10, value / 10} {
			first, width := vitcDigits[i][j][0], vitcDigits[i][j][1]
			s.word[:first].append(uint(digit), width) // in place
		}
	}
	s.word[dropFrameBit], s.word[s.fieldBit] = c.DropFrame, n%2 == 1
	withCRC(s.word)
}

func (s *vitcSender) draw(dst []float32, t dsp.Timebase, _ int) { s.drawEdges(dst, t, s.word, 0) }

// newVITCSlicer allows any start, and the ±2 % in rate, of §9.4 and §9.5.
func newVITCSlicer(f *vitcFormat, r standard.Raster) *slicer {
	s := &slicer{waveform: f.waveform(r), raster: r, slack: 1.3 * us, aperture: points}
	for i := -7.0; i <= 7; i++ {
		s.stretches = append(s.stretches, 0.003*i)
	}
	return s
}

func readVITC(s *slicer, l *receiver.Line) (c timecode.Code, ok bool) {
	r, ok := s.read(l)
	if !ok {
		return c, false
	}
	w := r.word(0, 1)
	for i, value := range []*int{&c.Frames, &c.Seconds, &c.Minutes, &c.Hours} {
		units, tens := vitcDigits[i][0], vitcDigits[i][1]
		*value = int(w.value(units[0], units[1]) + 10*w.value(tens[0], tens[1]))
	}
	c.DropFrame = w[dropFrameBit]
	return c, slices.Equal(w, withCRC(slices.Clone(w)))
}
