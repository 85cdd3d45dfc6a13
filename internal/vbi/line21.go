package vbi

import (
	"math"
	"strings"

	"github.com/cvbsgen/cvbsgen/dsp"
	"github.com/cvbsgen/cvbsgen/internal/receiver"
	"github.com/cvbsgen/cvbsgen/internal/vbi/caption"
	"github.com/cvbsgen/cvbsgen/standard"
)

// runIn is the symbols of the seven cycles that begin a line of captions. A symbol
// is half a bit.
const runIn = 13

// captionWaveform follows CTA-608-E §5.2.
func captionWaveform(r standard.Raster) *waveform {
	known := strings.Repeat("10", runIn/2) + "1" + "0000" + "11"
	return &waveform{
		start: 10.5 * us, period: r.LineRate.Period() / 64, symbols: len(known) + 2*16, high: 50 * standard.IRE,
		known: known, edge: dsp.SineSquaredEdge(float64(0.24 * us)), bandwidth: 3.3 * standard.Megahertz,
	}
}

type captionSender struct {
	*waveform
	track *caption.Track
	word  word
}

func (s *captionSender) field(n int64) {
	pair := uint(s.track.At(n / 2))
	s.word = s.word[:0].appendText(s.known)
	for i := range 16 {
		s.word = s.word.append(3*(pair>>((i+8)%16)&1), 2)
	}
}

func (s *captionSender) draw(dst []float32, t dsp.Timebase, _ int) {
	s.drawEdges(dst, t, s.word, runIn)
	from, period := float64(s.start-s.period/2), float64(s.period)
	dst, t = t.Window(dst, from, from+(runIn+1)*period)
	for i := range dst {
		dst[i] += float32(float64(s.high) * (1 - math.Cos(math.Pi*(t.At(i)-from)/period)) / 2)
	}
}

func newCaptionSlicer(r standard.Raster) *slicer {
	return &slicer{waveform: captionWaveform(r), raster: r, slack: 0.9 * us, stretches: []float64{0}, aperture: points}
}

func readCaption(s *slicer, l *receiver.Line) (p caption.Pair, ok bool) {
	r, ok := s.read(l)
	if !ok {
		return p, false
	}
	w := r.word(len(s.known), 2)
	return caption.Pair(w.value(0, 8)<<8 | w.value(8, 8)), true
}
