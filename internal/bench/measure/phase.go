package measure

import (
	"math"
	"math/cmplx"

	"github.com/cvbsgen/cvbsgen/internal/receiver"
	"github.com/cvbsgen/cvbsgen/standard"
)

// phaseMeter follows the subcarrier through the bursts: its frequency, its
// phase against sync, and the colour sequence.
type phaseMeter struct {
	std standard.Standard

	// gained is the cycles gained on the nominal frequency, against time.
	gained          regression
	last            receiver.Line // the latest with a burst
	lastPhase       float64
	time, cycles    float64
	tracking        bool
	index           int // of the coming line in the colour sequence; −1 until that is known
	doubled, bursts complex128
	swing           average
	breaks          int
}

// phase returns the subcarrier's phase at 0H as this line's own burst gives it.
func (m *phaseMeter) phase(l *receiver.Line) float64 {
	return l.Carrier.Phase + cmplx.Phase(l.Burst)/(2*math.Pi) - float64(l.VSwitch)*float64(m.std.QAM.BurstPhase)/360
}

// sch returns the lead over the standard's phase, were the line at an index of
// the colour sequence.
func (m *phaseMeter) sch(l *receiver.Line, index int) complex128 {
	sub := m.std.QAM.Subcarrier
	perLine := float64(sub.Frequency.Hertz() / m.std.Raster.LineRate.Hertz())
	return cmplx.Rect(1, 2*math.Pi*(m.phase(l)-perLine*float64(index+1-sub.ZeroLine)))
}

func (m *phaseMeter) add(f *receiver.Field) {
	if f.Lines[0].Fresh || f.Colour == 0 {
		m.tracking, m.index = false, -1
	}
	for i := range f.Lines {
		if l := &f.Lines[i]; hasBurst(m.std, f, l) {
			m.follow(l)
			// Half a sequence later the phase is inverted, so its double is the same in both.
			z := m.sch(l, frameBySwitch(m.std, l)*m.std.Raster.Lines+l.Number-1)
			m.doubled, m.bursts = m.doubled+z*z, m.bursts+1
			m.swing.add(math.Mod(cmplx.Phase(l.Burst)*float64(l.VSwitch)*180/math.Pi+360, 360))
		}
	}
	if f.Colour > 0 {
		m.checkSequence(f)
	}
}

// follow unwraps the phase about the frequency of the receiver's loop.
func (m *phaseMeter) follow(l *receiver.Line) {
	if m.tracking {
		elapsed, frequency := float64(receiver.Elapsed(&m.last, l)), float64(l.Carrier.Frequency)
		m.time += elapsed
		offset := frequency - float64(m.std.QAM.Subcarrier.Frequency.Hertz())
		m.cycles += offset*elapsed + math.Remainder(m.phase(l)-m.lastPhase-frequency*elapsed, 1)
	} else {
		m.gained.newStretch()
	}
	m.gained.add(m.time, m.cycles)
	m.last, m.lastPhase, m.tracking = *l, m.phase(l), true
}

// sequenceFrames returns the length of the colour sequence.
func (m *phaseMeter) sequenceFrames() int { return 2 * len(m.std.QAM.VSwitch) }

// sequenceLines returns the lines after which the signal is the same again. That
// is sooner where the subcarrier runs free, or a frame has an even number of lines.
func (m *phaseMeter) sequenceLines() int {
	q, lines := m.std.QAM, m.std.Raster.Lines
	switch {
	case lines%2 == 0:
		return lines
	case !q.Subcarrier.Locked:
		return m.sequenceFrames() / 2 * lines
	default:
		return m.sequenceFrames() * lines
	}
}

// checkSequence finds the frame of the sequence that suits a field best, and
// counts a break unless that is the one which was due.
func (m *phaseMeter) checkSequence(f *receiver.Field) {
	lines, first := m.std.Raster.Lines, &f.Lines[0]
	fit := func(index int) (sum complex128) {
		for i := range f.Lines {
			if l := &f.Lines[i]; hasBurst(m.std, f, l) {
				sum += m.sch(l, index+i)
			}
		}
		return sum
	}
	// The mean SC/H so far decides between the two when it is near ±90°.
	lean := cmplx.Conj(cmplx.Sqrt(m.doubled))
	found := frameBySwitch(m.std, first)*lines + first.Number - 1
	if m.std.QAM.Subcarrier.Locked && real(fit(found)*lean) < 0 {
		found += m.sequenceFrames() / 2 * lines
	}
	length := m.sequenceLines()
	found %= length
	if m.index >= 0 && m.index != found {
		m.breaks++
	}
	m.index = (found + len(f.Lines)) % length
}

func (m *phaseMeter) report(s *sheet) {
	const leastCoherence, swingTolerance = 0.5, 2
	q, t := m.std.QAM, m.std.Tolerance
	nominal := q.Subcarrier.Frequency.Hertz()
	measured := nominal + standard.Hertz(m.gained.slope())
	why := noBurst
	if m.bursts == 1 {
		why = twoBursts
	}
	check(s, "subcarrier_frequency", hertz, measured, nominal, t.Subcarrier).because(why)
	if q.Subcarrier.Locked {
		sch := cmplx.Phase(m.doubled) * 90 / math.Pi
		if !(cmplx.Abs(m.doubled) > leastCoherence*real(m.bursts)) {
			sch = unknown
		}
		const unlocked = "no subcarrier is locked to the line rate"
		check(s, "sch_phase", degrees, standard.Degrees(sch), 0, t.SCH).because(unlocked)
	}
	if len(q.VSwitch) > 1 {
		swing := standard.Degrees(m.swing.mean())
		check(s, "burst_phase", degrees, swing, q.BurstPhase, swingTolerance).because(noBurst)
	}
	breaks := float64(m.breaks)
	if m.bursts == 0 {
		breaks = unknown
	}
	check(s, "colour_sequence_errors", count, breaks, 0, 0).because(noBurst)
}
