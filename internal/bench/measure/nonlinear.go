package measure

import (
	"math"
	"math/cmplx"
	"slices"

	"github.com/cvbsgen/cvbsgen/internal/vbi/vits"
	"github.com/cvbsgen/cvbsgen/standard"
)

// This file holds the non-linear distortions. Clause numbers refer to BT.1439, Part 2.

// treads returns the steps of a line's staircase, each between its own risers.
func (m *insertionMeter) treads(l *testLine) []vits.Span {
	treads := slices.Clone(m.Treads)
	// The modulated pulse may share the first.
	treads[0].From = max(treads[0].From, treads[0].To-4*us)
	for i := range len(treads) - 1 {
		low, high := &treads[i], &treads[i+1]
		riser := l.luma.crossing((l.level(*low)+l.level(*high))/2, low.To-slack, low.To+slack)
		if !math.IsNaN(float64(riser)) {
			low.To, high.From = riser, riser
		}
	}
	return treads
}

// reportStaircase follows §3.3.1.1.
func (m *insertionMeter) reportStaircase(s *sheet, l *testLine) {
	var risers []float64
	treads := m.treads(l)
	for i, tread := range treads[1:] {
		risers = append(risers, l.level(tread)-l.level(treads[i]))
	}
	inform(s, "luma_nonlinearity", percent, 1-slices.Min(risers)/slices.Max(risers), 0)
}

// reportDifferential follows §3.3.1.3.
func (m *insertionMeter) reportDifferential(s *sheet, l *testLine) {
	treads := m.treads(l)
	atBlanking := l.phasor(treads[0])
	if cmplx.Abs(atBlanking) < faintestChroma {
		atBlanking = cmplx.NaN()
	}
	var gains, phases []float64
	for _, tread := range treads {
		z := l.phasor(tread) / atBlanking
		gains, phases = append(gains, cmplx.Abs(z)-1), append(phases, float64(angle(z)))
	}
	reportSpread(s, "differential_gain", percent, gains)
	reportSpread(s, "differential_phase", degrees, phases)
	inform(s, "insertion_chroma_phase", degrees, l.phase(atBlanking, m.StairPhase), m.StairPhase).because(notLocked)
}

// reportSpread gives the standard's x + y, +x and −y.
func reportSpread(s *sheet, name string, u unit, errors []float64) {
	high, low := slices.Max(errors), slices.Min(errors)
	inform(s, name, u, high-low, 0).because(noChroma)
	inform(s, name+"_positive", u, high, 0).because(noChroma)
	inform(s, name+"_negative", u, low, 0).because(noChroma)
}

// reportThreeLevels follows §3.3.1.2 and §3.3.1.4.
func (m *insertionMeter) reportThreeLevels(s *sheet, l *testLine, bar float64) {
	middle := l.phasor(m.Chroma[1])
	if cmplx.Abs(middle) < faintestChroma {
		middle = cmplx.NaN()
	}
	var gains, phases []float64
	for _, step := range m.Chroma {
		z := l.phasor(step) / middle
		gains = append(gains, math.Abs(cmplx.Abs(z)*float64(m.Chroma[1].Level/step.Level)-1))
		phases = append(phases, float64(angle(z)))
	}
	// J.63 allows one level of chroma instead of the three.
	if cmplx.Abs(l.phasor(m.Chroma[0])) < 0.8*cmplx.Abs(middle) {
		inform(s, "chroma_nonlinear_gain", percent, slices.Max(gains), 0)
		inform(s, "chroma_nonlinear_phase", degrees, standard.Degrees(slices.Max(phases)-slices.Min(phases)), 0)
	}
	inform(s, "chroma_luma_intermodulation", percent, (l.level(m.Chroma[2])-l.level(m.Pedestal))/bar, 0)
}
