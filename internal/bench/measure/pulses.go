package measure

import (
	"cmp"
	"math"
	"slices"

	"github.com/cvbsgen/cvbsgen/internal/receiver"
	"github.com/cvbsgen/cvbsgen/standard"
)

// lineStride thins out the lines that go into a profile. It is odd, so that
// they still have every phase of subcarrier.
const lineStride = 3

// pulseMeter measures line sync, and the vertical interval pulse by pulse.
type pulseMeter struct {
	raster   standard.Raster
	lineSync *profile
	slots    []slot // one for every half line of the frame
}

// slot is what has been seen at one half line.
type slot struct {
	want, found standard.Pulse // found is the latest that was wrong, if any
	wrong       int
	shape       *profile // nil outside the vertical interval
}

// syncless stands in for the pulse meter where there is no sync.
type syncless struct{}

const noSync = "the standard has no sync"

func (syncless) add(*receiver.Field) {}

func (syncless) report(s *sheet) {
	inform(s, "sync_width", nanoseconds, unknown, unknown).because(noSync)
}

func newSyncMeter(std standard.Standard) instrument {
	if std.Raster.SyncWidth == 0 {
		return syncless{}
	}
	return newPulseMeter(std)
}

func newPulseMeter(std standard.Standard) *pulseMeter {
	r := std.Raster
	m := &pulseMeter{raster: r, lineSync: pulseProfile(r, r.SyncWidth), slots: make([]slot, 2*r.Lines)}
	for i := range m.slots {
		want := r.PulseAt(position(i))
		m.slots[i] = slot{want: want, found: want}
		if want == standard.Equalising || want == standard.Broad && r.SyncKind == standard.FullSync {
			m.slots[i].shape = pulseProfile(r, r.Width(want))
		}
	}
	return m
}

func position(slot int) standard.Position { return 1 + standard.Position(slot)/2 }

func pulseProfile(r standard.Raster, width standard.Seconds) *profile {
	return newPacedProfile(-0.7*r.FrontPorch, width+r.SyncWidth, pace(r))
}

func (m *pulseMeter) add(f *receiver.Field) {
	for i := range f.Lines {
		l := &f.Lines[i]
		if l.Pulses[0] == standard.LineSync && !l.Cut && (l.Number%lineStride == 0 || l.Unnumbered) {
			m.lineSync.add(l, 0)
		}
		for half, found := range l.Pulses {
			switch s := &m.slots[2*(l.Number-1)+half]; {
			case half == 0 && l.Cut, l.Surplus, !l.Seen() && !l.Cut: // a loss of sync, which the counter reports
			case found != s.want:
				s.found, s.wrong = found, s.wrong+1
			case s.shape != nil:
				s.shape.add(l, standard.Seconds(half)*l.Period/2)
			}
		}
	}
}

// edges returns where a pulse's edges pass a fraction of its depth. It looks
// outwards from the middle, so that it meets neither the burst nor the picture.
func edges(p *profile, depth standard.Volts, nominal standard.Seconds, fraction float64) (from, to standard.Seconds) {
	level := fraction * float64(depth)
	return p.crossing(level, nominal/2, -nominal), p.crossing(level, nominal/2, 2*nominal)
}

func width(p *profile, depth standard.Volts, nominal standard.Seconds) standard.Seconds {
	leading, trailing := edges(p, depth, nominal, 0.5)
	return trailing - leading
}

func (m *pulseMeter) report(s *sheet) {
	r, t, depth := m.raster, s.std.Tolerance, s.std.Levels.Sync
	syncWidth := width(m.lineSync, depth, r.SyncWidth)
	checkRange(s, "sync_width", syncWidth, r.SyncWidth, cmp.Or(t.SyncShort, t.SyncWidth), t.SyncWidth)
	begins, ends := edges(m.lineSync, depth, r.SyncWidth, 0.1)
	down, rising := edges(m.lineSync, depth, r.SyncWidth, 0.9)
	check(s, "sync_rise_time", nanoseconds, furthest(r.SyncRise, down-begins, ends-rising), r.SyncRise, t.SyncRise)

	m.reportKind(s, standard.Equalising, t.EqualisingWidth)
	m.reportKind(s, standard.Broad, t.BroadWidth)
	wrong := 0
	for i, slot := range m.slots {
		wrong += slot.wrong
		if slot.wrong > 0 && slot.shape == nil {
			pulse := Pulse{Line: position(i), Expected: slot.want.String(), Found: slot.found.String()}
			s.Pulses = append(s.Pulses, pulse)
		}
	}
	slices.SortFunc(s.Pulses, func(a, b Pulse) int { return int(2 * (a.Line - b.Line)) })
	s.faults("pulse_sequence_errors", wrong)
}

// checkRange checks a time whose tolerance may differ either way.
func checkRange(s *sheet, name string, value, nominal, below, above standard.Seconds) {
	m := check(s, name, nanoseconds, value, nominal+(above-below)/2, (above+below)/2)
	if below != above {
		m.Nominal = nanoseconds.of(float64(nominal))
		m.Tolerance = nanoseconds.of(float64(above))
		m.Below = nanoseconds.of(float64(below))
	}
}

// reportKind lists every pulse of a kind, and checks the worst.
func (m *pulseMeter) reportKind(s *sheet, kind standard.Pulse, tolerance standard.Seconds) {
	nominal, worst := m.raster.Width(kind), standard.Seconds(unknown)
	if nominal == 0 {
		return
	}
	for i, slot := range m.slots {
		if slot.want != kind || slot.shape == nil || slot.shape.pieces+slot.wrong == 0 {
			continue
		}
		w := width(slot.shape, s.std.Levels.Sync, nominal)
		worst = furthest(nominal, worst, w)
		s.Pulses = append(s.Pulses, Pulse{
			Line: position(i), Expected: kind.String(), Found: slot.found.String(), Width: nanoseconds.of(float64(w)),
			Pass: slot.wrong == 0 && math.Abs(float64(w-nominal)) <= float64(tolerance),
		})
	}
	check(s, kind.String()+"_width", nanoseconds, worst, nominal, tolerance).because("there was no such pulse")
}
