package measure

import (
	"math"
	"slices"

	"github.com/cvbsgen/cvbsgen/dsp"
	"github.com/cvbsgen/cvbsgen/internal/receiver"
	"github.com/cvbsgen/cvbsgen/standard"
)

// identityMeter says what kind of signal it is, whatever standard it is held to.
type identityMeter struct {
	std standard.Standard

	lines             average
	shortest, longest float64
	syncLines         average
	seen              bool                      // a field sync
	kinds             [standard.XORSync + 1]int // lines of field sync that look like each
}

func (m *identityMeter) add(f *receiver.Field) {
	if f.Length > 0 {
		if m.lines.add(f.Length); m.lines.n == 1 {
			m.shortest = f.Length
		}
		m.shortest, m.longest = min(m.shortest, f.Length), max(m.longest, f.Length)
		m.syncLines.add(f.SyncLength)
	}
	for i := range f.Lines {
		m.seen = m.seen || slices.Contains(f.Lines[i].Pulses[:], standard.Broad)
		if l := &f.Lines[i]; l.Pulses == [2]standard.Pulse{standard.Broad, standard.Broad} {
			m.kinds[m.kindOf(l)]++
		}
	}
}

// kindOf looks for the gaps in a line of field sync.
func (m *identityMeter) kindOf(l *receiver.Line) standard.SyncKind {
	width := m.std.Raster.SyncWidth
	gapAround := func(t standard.Seconds) bool {
		x, _ := l.Window(t-width/8, t+width/8)
		level, _ := dsp.Moments(x)
		return level > float64(m.std.Levels.Sync)/2
	}
	switch {
	case gapAround(l.Period/2 - width/3):
		return standard.FullSync
	case gapAround(width / 3):
		return standard.XORSync
	case gapAround(l.Period - width/3):
		return standard.SerratedSync
	default:
		return standard.PlainSync
	}
}

func (m *identityMeter) report(s *sheet) {
	r := m.std.Raster
	if r.SyncWidth == 0 {
		return
	}
	inform(s, "lines_per_field", lines, m.lines.mean(), r.FieldLines()).because(twoFieldSyncs)
	if m.longest > m.shortest {
		inform(s, "shortest_field", lines, m.shortest, r.FieldLines())
		inform(s, "longest_field", lines, m.longest, r.FieldLines())
	}
	if q := m.std.QAM; q != nil {
		nominal := float64(q.Subcarrier.Frequency.Hertz() / r.LineRate.Hertz())
		count := s.value("subcarrier_frequency") / s.value("line_frequency")
		inform(s, "cycles_per_line", unit{"cycles", 1, 4}, count, nominal).because(noBurst)
	}
	if r.Narrowband() {
		return
	}
	inform(s, "field_sync_length", lines, m.syncLines.mean(), unknown).because(twoFieldSyncs)
	kind := standard.SyncKind(slices.Index(m.kinds[:], slices.Max(m.kinds[:])))
	if m.seen {
		s.FieldSync, s.Resembles = kind.String(), m.resembled(s, kind)
	}
}

// resembled returns the machines that have the signal's timing. Where some of those have
// its pulses too, it leaves out the others.
func (m *identityMeter) resembled(s *sheet, kind standard.SyncKind) (names []string) {
	const widthSlack = 0.25 * us
	machines := slices.DeleteFunc(standard.Machines(), func(c standard.Standard) bool { return !m.timedAs(s, c) })
	// The standard's own timing says little by itself.
	const cycles = "cycles_per_line"
	if q := m.std.QAM; q != nil && math.Abs(s.value(cycles)-*s.find(cycles).Nominal) < cyclesSlack {
		machines = slices.DeleteFunc(machines, func(c standard.Standard) bool { return c.Raster.SyncKind != kind })
	}
	width := standard.Seconds(s.value("sync_width")) * standard.Nanosecond
	for _, differs := range []func(standard.Standard) bool{
		func(c standard.Standard) bool { return c.Raster.SyncKind != kind },
		func(c standard.Standard) bool {
			return math.Abs(float64(c.Raster.SyncWidth-width)) > float64(widthSlack)
		},
	} {
		if nearer := slices.DeleteFunc(slices.Clone(machines), differs); len(nearer) > 0 {
			machines = nearer
		}
	}
	for _, c := range machines {
		names = append(names, c.Name)
	}
	return names
}

// These allow for a machine's crystal and a sampling clock.
const rateSlack, cyclesSlack = 500e-6, 0.04

func (m *identityMeter) timedAs(s *sheet, machine standard.Standard) bool {
	r, cycles := machine.Raster, s.value("cycles_per_line")
	fits := func(lines float64) bool {
		free := machine.Machine.ProgramSetsLines && lines == math.Floor(lines) && r.SameFamily(m.std.Raster)
		return lines == float64(r.Lines) || free
	}
	if !(math.Abs(s.value("line_frequency")/float64(r.LineRate.Hertz())-1) < rateSlack) {
		return false
	}
	if m.lines.n > 0 && !(fits(m.shortest) && fits(m.longest)) || m.lines.n == 0 && len(m.std.Raster.Fields) > 1 {
		return false
	}
	if q := machine.QAM; q != nil && !math.IsNaN(cycles) {
		own := float64(q.Subcarrier.Frequency.Hertz() / r.LineRate.Hertz())
		return len(q.VSwitch) == len(m.std.QAM.VSwitch) && math.Abs(cycles-own) < cyclesSlack
	}
	return math.IsNaN(cycles) && m.std.FM == nil // any machine may be without colour
}
