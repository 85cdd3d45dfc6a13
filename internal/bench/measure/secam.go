package measure

import (
	"math"
	"math/cmplx"

	"github.com/cvbsgen/cvbsgen/dsp"
	"github.com/cvbsgen/cvbsgen/internal/receiver"
	"github.com/cvbsgen/cvbsgen/standard"
)

// carrier is the mean of many readings of a steady FM carrier.
type carrier struct{ frequency, amplitude average }

// read fits the carrier between two times. The phase difference between the two
// halves corrects the guess at its frequency.
func (c *carrier) read(l *receiver.Line, from, to standard.Seconds, guess standard.Hertz) dsp.Sine {
	middle := (from + to) / 2
	for range 3 {
		turned := l.Fit(middle, to, guess).Phasor * cmplx.Conj(l.Fit(from, middle, guess).Phasor)
		guess += standard.Hertz(cmplx.Phase(turned) / (2 * math.Pi) / float64(middle-from))
	}
	fit := l.Fit(from, to, guess)
	c.frequency.add(float64(guess))
	c.amplitude.add(cmplx.Abs(fit.Phasor))
	return fit
}

// restMeter measures SECAM's carriers on the back porch.
type restMeter struct {
	std   standard.Standard
	rest  [2]carrier
	due   int // the signal of the coming line
	wrong int
	lines int // of the picture
	ident average
}

func (m *restMeter) add(f *receiver.Field) {
	if f.Lines[0].Fresh {
		m.due = f.Lines[0].Signal
	}
	if f.Colour > 0 && f.Lines[0].Signal != m.due {
		m.wrong++
	}
	m.due = (f.Lines[0].Signal + len(f.Lines)) % 2
	from, to := receiver.RestGate(m.std)
	for i := range f.Lines {
		l := &f.Lines[i]
		if wholePicture(m.std.Raster, l.Number) {
			m.lines++
		}
		if f.Colour == 0 || !l.Seen() {
			continue
		}
		if m.std.FM.IdentLines.Has(l.Number) {
			x, _ := l.Window(l.Period/2, 0.9*l.Period)
			_, power := dsp.Moments(x)
			m.ident.add(2 * math.Sqrt(2*power))
		}
		if !wholePicture(m.std.Raster, l.Number) {
			continue
		}
		if contrast, _ := receiver.RestContrast(m.std, l); (contrast > 0) != (l.Signal == 0) {
			m.wrong++
		} else if l.Number%lineStride == 0 {
			m.rest[l.Signal].read(l, from, to, m.std.FM.Signals[l.Signal].Rest.Frequency.Hertz())
		}
	}
}

func (m *restMeter) report(s *sheet) {
	const noCarrier = "there is no carrier"
	fm, t := m.std.FM, m.std.Tolerance
	var atCentre average // peak to peak
	for i, signal := range fm.Signals {
		f := standard.Hertz(m.rest[i].frequency.mean())
		nominal := signal.Rest.Frequency.Hertz()
		check(s, "rest_frequency_"+signal.Name, wholeHertz, f, nominal, t.Subcarrier).because(noCarrier)
		if m.rest[i].amplitude.n > 0 {
			atCentre.add(2 * m.rest[i].amplitude.mean() / cmplx.Abs(fm.Bell(f)))
		}
	}
	white, amplitude := m.std.Levels.White, standard.Volts(0)
	if atCentre.n > 0 || m.lines < lineStride {
		amplitude = standard.Volts(s.ofWhite(atCentre.mean()))
	}
	check(s, "carrier_amplitude", percent, amplitude, fm.Amplitude/white, t.Carrier/white).
		because("it has too few lines of the picture")
	inform(s, "field_ident_amplitude", percent, s.ofWhite(m.ident.mean()), unknown).because(noCarrier)
	s.faults("colour_sequence_errors", m.wrong)
}

// reportFMBars reads the deviation and the bell from bars of known colours.
func reportFMBars(s *sheet, cells []cell, colours []bar) {
	const centreTolerance, bellTolerance = 20 * standard.Kilohertz, 0.5 // dB
	fm := s.std.FM
	var points []carrier
	for k, signal := range fm.Signals {
		var line regression
		for i, b := range colours {
			line.add(signal.Red*b.V/standard.WeightV+signal.Blue*b.U/standard.WeightU, cells[i].fm[k].frequency.mean())
			points = append(points, cells[i].fm[k])
		}
		deviation := standard.Hertz(line.slope())
		check(s, "deviation_"+signal.Name, wholeHertz, deviation, signal.Deviation, signal.DeviationTolerance)
	}
	centre, least := standard.Hertz(unknown), math.Inf(1)
	trial := *fm
	for trial.BellCentre = fm.Lowest; trial.BellCentre < fm.Highest; trial.BellCentre += 250 {
		if spread, _ := bellError(&trial, points); spread < least {
			centre, least = trial.BellCentre, spread
		}
	}
	_, worst := bellError(fm, points)
	check(s, "bell_centre", wholeHertz, centre, fm.BellCentre, centreTolerance)
	check(s, "bell_error", unit{"dB", 1, 2}, worst, 0, bellTolerance)
}

// bellError returns the rms and the worst error of amplitudes against the shape of a bell, in dB.
func bellError(fm *standard.FM, points []carrier) (spread, worst float64) {
	miss := func(c carrier) float64 {
		return 20 * math.Log10(c.amplitude.mean()/cmplx.Abs(fm.Bell(standard.Hertz(c.frequency.mean()))))
	}
	var all average
	for _, c := range points {
		all.add(miss(c))
	}
	for _, c := range points {
		worst = furthest(0, worst, miss(c)-all.mean())
	}
	return all.deviation(), worst
}
