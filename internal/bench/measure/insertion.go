package measure

import (
	"maps"
	"math"
	"math/cmplx"
	"slices"

	"github.com/cvbsgen/cvbsgen/internal/receiver"
	"github.com/cvbsgen/cvbsgen/internal/vbi/vits"
	"github.com/cvbsgen/cvbsgen/standard"
)

// insertionMeter reads the test signals of J.63, on whichever blank lines they are.
type insertionMeter struct {
	vits.Set
	std   standard.Standard
	lines map[int]*testLine
}

func newInsertionMeter(std standard.Standard, set vits.Set) *insertionMeter {
	return &insertionMeter{set, std, map[int]*testLine{}}
}

func (m *insertionMeter) add(f *receiver.Field) {
	r := m.std.Raster
	for i := range f.Lines {
		l := &f.Lines[i]
		if _, _, _, picture := r.PictureOn(l.Number); picture || l.Cut || l.Pulses[0] != standard.LineSync {
			continue
		}
		// Every test line begins at half of white or more, and few lines of data do.
		if l.Fit(m.Bar.From+us, m.Bar.From+3*us, m.std.Fsc.Hertz()).Level < 0.3*float64(m.std.Levels.White) {
			continue
		}
		if m.lines[l.Number] == nil {
			m.lines[l.Number] = newTestLine(m.std, m.Packets)
		}
		m.lines[l.Number].add(l, m.std.QAM != nil && f.Colour > 0)
	}
}

// find returns the line that looks most like a standard one, or nil if none does.
func (m *insertionMeter) find(number int) (found *testLine) {
	const leastLikeness = 0.93
	best := 0.0
	for _, n := range slices.Sorted(maps.Keys(m.lines)) {
		// Chroma may be far out: it only chooses between lines with the same luma.
		if luma, chroma := likeness(m.lines[n], m.Lines[number]); luma > leastLikeness && luma+chroma > best {
			found, best = m.lines[n], luma+chroma
		}
	}
	return found
}

// likeness returns the correlations of a line's luma and chroma with a model's,
// where they agree best.
func likeness(l *testLine, model vits.Line) (luma, chroma float64) {
	n, t := len(l.chroma), l.luma.time
	y, u, v := make([]float32, n), make([]float32, n), make([]float32, n)
	model.AddLuma(y, t)
	model.AddChroma(u, v, t)
	ideal := (&profile{time: t, sum: make([]float64, n), piece: y}).addPiece().smoothed(2.5 * splitSigma)
	envelope := l.envelope()
	reach := int(float64(slack) / t.Step)
	for shift := -reach; shift <= reach; shift += 2 {
		var lumas, chromas regression
		for i := max(-shift, 0); i < min(n-shift, n); i++ {
			lumas.add(ideal.value(i), l.luma.value(i+shift))
			chromas.add(math.Hypot(float64(u[i]), float64(v[i])), envelope.value(i+shift))
		}
		if lumas.correlation() > luma {
			luma, chroma = lumas.correlation(), chromas.correlation()
		}
	}
	return luma, chroma
}

func (m *insertionMeter) report(s *sheet) {
	white := float64(m.std.Levels.White) / s.scale // unless there is a bar
	if l := m.find(m.PulseLine); l != nil {
		white = m.reportBar(s, l)
		m.reportPulse(s, l, white)
		m.reportModulatedPulse(s, l)
		m.reportStaircase(s, l)
	}
	if l := m.find(m.StairLine); l != nil {
		m.reportDifferential(s, l)
	}
	if l := m.find(m.ChromaLine); l != nil {
		m.reportThreeLevels(s, l, white)
	}
	if l := m.find(m.MultiburstLine); l != nil {
		m.reportMultiburst(s, l)
	}
	if l := m.find(m.VIRSLine); l != nil {
		m.reportVIRS(s, l)
	}
}

func (m *insertionMeter) reportVIRS(s *sheet, l *testLine) {
	white := float64(m.std.Levels.White)
	for i, name := range []string{"virs_luma", "virs_grey", "virs_black"} {
		inform(s, name, percent, s.ofWhite(l.level(m.VIRS[i])), float64(m.VIRS[i].Level)/white)
	}
	chroma := l.phasor(m.VIRS[0])
	inform(s, "virs_chroma", percent, s.ofWhite(2*cmplx.Abs(chroma)), float64(vits.VIRSChroma)/white)
	inform(s, "virs_phase", degrees, l.phase(chroma, vits.VIRSPhase), vits.VIRSPhase).because(notLocked)
}
