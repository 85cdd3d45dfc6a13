package measure

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/cvbsgen/cvbsgen/standard"
)

// Tolerances says what a signal is held to.
type Tolerances string

// The kinds of tolerances.
const (
	// Broadcast is the figures of the signal's standard.
	Broadcast Tolerances = "broadcast"
	// Consumer is what an ordinary set needs in order to lock and to show colour.
	Consumer Tolerances = "consumer"
)

// AllTolerances lists the kinds.
var AllTolerances = []Tolerances{Broadcast, Consumer}

func (t Tolerances) String() string { return string(t) }

// television returns the broadcast standard of the sets that would show a raster.
func television(r standard.Raster) (standard.Standard, error) {
	const near = 0.05
	off := func(std standard.Standard) float64 { return math.Abs(std.Raster.FieldLines() - r.FieldLines()) }
	interlaced := slices.DeleteFunc(standard.All(), func(s standard.Standard) bool {
		return s.QAM == nil || len(s.Raster.Fields) == 1
	})
	tv := slices.MinFunc(interlaced, func(a, b standard.Standard) int { return cmp.Compare(off(a), off(b)) })
	if math.Abs(float64(r.LineRate.Hertz()/tv.Raster.LineRate.Hertz())-1) > near {
		return tv, fmt.Errorf("no ordinary set shows %d lines; use the broadcast tolerances", r.Lines)
	}
	return tv, nil
}

// need is the range of one measurement that a set can work with, in the report's units.
type need struct {
	name               string
	low, nominal, high float64
}

func about(name string, nominal, low, high float64) need {
	return need{name, nominal * low, nominal, nominal * high}
}

// The limits come from Philips' TDA8362 and TDA8376 television processors, where their
// data sheets give one. docs/reference/measure.md says which are our own.

// A set looks for the burst between these times.
const burstKeyStart, burstKeyEnd = 5.4 * us, 8.9 * us

func needsToLock(tv standard.Standard, lines float64) []need {
	r := tv.Raster
	return []need{
		about("line_frequency", float64(r.LineRate.Hertz()), 0.98, 1.02),
		{"field_frequency", 45, float64(r.FieldRate().Hertz()), 64.5},
		{"lines_per_field", 244, r.FieldLines(), 361},
		{"shortest_field", 244, r.FieldLines(), 361},
		{"longest_field", 244, r.FieldLines(), 361},
		{"sync_width", 3300, float64(r.SyncWidth / standard.Nanosecond), 6200},
		{"field_sync_length", 1.5, 3, 12},
		{"sync_level", -600, float64(tv.Levels.Sync / standard.Millivolt), -50},
		{"sync_losses", 0, 0, math.Floor(lines / 20)},
	}
}

func needsForColour(std standard.Standard) []need {
	if std.FM != nil {
		var needs []need
		for _, signal := range std.FM.Signals {
			rest := float64(signal.Rest.Frequency.Hertz())
			needs = append(needs, about("rest_frequency_"+signal.Name, rest, 0.997, 1.003))
		}
		return needs
	}
	crystal := float64(std.QAM.Subcarrier.Frequency.Hertz())
	return []need{
		{"subcarrier_frequency", crystal - 300, crystal, crystal + 300},
		about("burst_to_sync", 100, 0.1, 2),
		{"burst_in_gate", 4, 9, 16},
		{"burst_phase", 110, 135, 160},
	}
}

// judgeAsConsumer takes the verdicts of broadcasting from a report, and gives those of a set.
func (s *sheet) judgeAsConsumer(tv standard.Standard, coloured bool) {
	for i := range s.Measurements {
		m := &s.Measurements[i]
		if m.Tolerance, m.Below, m.Pass = nil, nil, nil; m.Value != nil {
			m.Note = ""
		}
	}
	s.Pulses = []Pulse{}
	s.judge(needsToLock(tv, float64(s.Lines)))
	if coloured {
		s.judge(needsForColour(s.std))
	}
}

// sumUp gives the verdict on the whole.
func (s *sheet) sumUp(coloured bool) {
	fails := func(m Measurement) bool { return m.Pass != nil && !*m.Pass }
	s.Pass = !slices.ContainsFunc(s.Measurements, fails)
	if s.Tolerances == Consumer {
		locks := !slices.ContainsFunc(needsToLock(s.std, 0), func(n need) bool { return fails(*s.find(n.name)) })
		s.Locks, s.ShowsColour = &locks, new(coloured && s.Pass)
	}
}

func (s *sheet) judge(needs []need) {
	for _, n := range needs {
		m, plain := s.find(n.name), unit{size: 1}
		if m.Value == nil {
			continue
		}
		m.Nominal, m.Tolerance, m.Below = plain.of(n.nominal), plain.of(n.high-n.nominal), plain.of(n.nominal-n.low)
		if math.Abs(*m.Tolerance-*m.Below) < 1e-6 {
			m.Below = nil
		}
		m.Pass = new(n.low <= *m.Value && *m.Value <= n.high)
	}
}
