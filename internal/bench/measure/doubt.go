package measure

import (
	"fmt"
	"math"
	"slices"
	"strings"
)

// What a short or a noisy capture cannot show.

const twoBursts = "it takes two bursts"

// fieldRows need to know which line is which.
var fieldRows = []string{
	"field_frequency", "lines_per_field", "field_sync_length", "equalising_width", "broad_width",
	"pulse_sequence_errors", "burst_blanking_errors", "sch_phase", "colour_sequence_errors", "field_ident_amplitude",
	"wow", "time_step", "hum",
}

// withhold clears what cannot be known without field sync, or from one burst.
func (s *sheet) withhold(unnumbered, loneBurst bool) {
	if unnumbered {
		s.withholdFieldRows()
	}
	if q := s.std.QAM; q != nil && len(q.VSwitch) > 1 && loneBurst {
		s.withholdPhases()
	}
}

func (s *sheet) withholdFieldRows() {
	for _, name := range fieldRows {
		m := s.find(name)
		m.Value, m.Pass, m.Note = nil, nil, "there is no field sync"
	}
	s.Hints = append(s.Hints, fmt.Sprintf("Its %d lines have no field sync, so the fields cannot be judged.", s.Lines))
}

// withholdPhases is for a lone burst of PAL, which does not show the sign of V.
func (s *sheet) withholdPhases() {
	for i := range s.Measurements {
		if m := &s.Measurements[i]; m.Unit == degrees.name {
			m.Value, m.Pass, m.Note = nil, nil, twoBursts
		}
	}
}

// allowForNoise takes the verdict from each row that noise could have decided.
func (s *sheet) allowForNoise() {
	const sigmas = 4
	for i := range s.Measurements {
		m := &s.Measurements[i]
		if m.Pass == nil || m.Nominal == nil || m.Tolerance == nil || m.Value == nil {
			continue
		}
		limit, off := *m.Tolerance, *m.Value-*m.Nominal
		if off < 0 && m.Below != nil {
			limit = *m.Below
		}
		doubt := sigmas * s.doubt(m)
		if *m.Pass && doubt > 2*limit || !*m.Pass && math.Abs(math.Abs(off)-limit) < doubt {
			m.Pass, m.Note = nil, fmt.Sprintf("the signal is too short or noisy to read it within ±%.2g", doubt)
		}
	}
}

// doubt returns the standard error of a measurement, roughly, in its own unit. It is 0
// where none has been worked out, and for a signal of a frame or more, unless its rate is in doubt.
func (s *sheet) doubt(m *Measurement) float64 {
	r, levels := s.std.Raster, s.std.Levels
	lines, noise := float64(s.Lines), s.noise
	if r.Narrowband() || s.Lines >= r.Lines {
		noise = 0
	} else {
		noise = math.Hypot(noise, float64(levels.White)/1000) // and what quantising hides on a flat tip
	}
	// An edge is timed by its slope, and a level or a phase by some ten independent samples.
	edge := noise / float64(-levels.Sync) * float64(r.SyncRise)
	level, sampled := noise/3, math.Sqrt(max(lines/lineStride/2, 1))
	slope := math.Sqrt(12/(lines*lines*lines)) / float64(r.LineRate.Period()) // of a line through one point in each
	burstPhase := 2 * level / float64(-levels.Sync/2)
	switch name := m.Name; {
	case name == "line_frequency" || name == "field_frequency":
		return *m.Nominal * math.Hypot(edge*slope, s.clockDoubt/4)
	case name == "subcarrier_frequency":
		return math.Hypot(burstPhase/(2*math.Pi)*slope, *m.Nominal*s.clockDoubt/4)
	case strings.HasPrefix(name, "rest_frequency") || strings.HasPrefix(name, "deviation") || name == "bell_centre":
		return 4 * burstPhase / (2 * math.Pi * 1e-6) / sampled
	case name == "sync_rise_time" && 4*noise/sampled > 0.1*float64(-levels.Sync):
		return float64(r.SyncWidth) / 1e-9 / 4 // noise anywhere on the tip may pass for the 90 % point
	case name == "sync_jitter":
		return edge / 1e-9 / 2
	case name == "equalising_width" || name == "broad_width":
		return 3 * edge / 1e-9 // the worst of many, each seen once
	case m.Unit == nanoseconds.name:
		return 4 * edge / 1e-9 / sampled
	case m.Unit == millivolts.name:
		return 2 * level * s.scale / 1e-3 / sampled
	case m.Unit == degrees.name:
		return burstPhase * 180 / math.Pi / sampled
	case name == "hum":
		return 100 * burstPhase / 2
	case name == "burst_to_sync" || strings.HasPrefix(name, "bar_") || name == "carrier_amplitude":
		return 100 * burstPhase / 2 / sampled
	default:
		return 0
	}
}

// allowForProbe takes the verdict from the level of blanking, since an output may be coupled
// in any way, and says when the instrument's own clock may be to blame.
func (s *sheet) allowForProbe() {
	const timeBase = 50e-6 // of an ordinary oscilloscope
	m := s.find("blanking_level")
	m.Tolerance, m.Pass = nil, nil
	if slices.ContainsFunc([]string{"line_frequency", "subcarrier_frequency"}, func(name string) bool {
		m := s.find(name)
		if m.Pass == nil || *m.Pass {
			return false
		}
		off := math.Abs(*m.Value - *m.Nominal)
		return off < timeBase**m.Nominal && off > *m.Tolerance+4*s.doubt(m)
	}) {
		s.Hints = append(s.Hints, "Its frequencies are out by under 50 ppm, as an oscilloscope's own clock may be.")
	}
}

// wrongLevels holds the factors that a mistake at the bench gives.
var wrongLevels = []struct {
	factor float64
	cause  string
}{
	{2, "the 75 Ω load is missing"},
	{0.1, "a ×10 probe is taken for ×1"},
	{10, "a ×1 probe or a cable is taken for ×10"},
	{0.2, "the 75 Ω load is missing, and a ×10 probe is taken for ×1"},
	{20, "the 75 Ω load is missing, and a ×1 probe or a cable is taken for ×10"},
	{2.0 / 3, "there are two 75 Ω loads"},
	{0.8, "the load is 50 Ω"},
}

// hintAtLevel names the mistake that would make a whole signal too large or small by a factor.
func (s *sheet) hintAtLevel(factor float64) {
	ratio := s.find("burst_to_sync")
	if s.std.Raster.Narrowband() || ratio.Pass != nil && math.Abs(*ratio.Value-100) > 15 {
		return // it is not the whole signal
	}
	for _, w := range wrongLevels {
		slack := min(0.2, math.Abs(math.Log(w.factor))/5)
		if s.Calibrated && math.Abs(math.Log(factor/w.factor)) < slack {
			s.Hints = append(s.Hints, fmt.Sprintf("Sync is %.2g times its size, as when %s.", factor, w.cause))
		}
	}
}
