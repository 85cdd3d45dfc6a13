package measure

import (
	"math"
	"math/cmplx"

	"github.com/cvbsgen/cvbsgen/dsp"
	"github.com/cvbsgen/cvbsgen/internal/receiver"
	"github.com/cvbsgen/cvbsgen/standard"
)

// burstMeter measures the burst's envelope, and which lines have one.
type burstMeter struct {
	std      standard.Standard
	envelope *profile
	wrong    int // lines that have a burst and should not, or the reverse

	smooth   *dsp.Resampler
	mixer    dsp.Mixer
	products [2][]float32
}

// burstReach smooths away twice the subcarrier, and leaves the burst a flat top.
const burstReach = 0.65 * standard.Microsecond

func newBurstMeter(std standard.Standard) *burstMeter {
	return &burstMeter{std: std, envelope: newProfile(std.Raster.SyncWidth/2, std.Raster.PictureStart)}
}

func hasBurst(std standard.Standard, f *receiver.Field, l *receiver.Line) bool {
	return f.Colour > 0 && cmplx.Abs(l.Burst) > f.Colour*float64(std.QAM.BurstAmplitude)/4
}

func (m *burstMeter) add(f *receiver.Field) {
	q := m.std.QAM
	for i := range f.Lines {
		l := &f.Lines[i]
		if !l.Seen() {
			continue
		}
		blanking := q.BurstBlanking[frameBySwitch(m.std, l)%len(q.BurstBlanking)]
		if hasBurst(m.std, f, l) == blanking.Has(l.Number) {
			m.wrong++
		}
		if hasBurst(m.std, f, l) && l.Number%lineStride == 0 {
			m.addEnvelope(l)
		}
	}
}

// frameBySwitch returns the first frame of the sequence in which a line has the
// sign of V that it was received with.
func frameBySwitch(std standard.Standard, l *receiver.Line) int {
	signs := std.QAM.VSwitch
	for frame := range signs {
		if signs[(frame*std.Raster.Lines+l.Number-1)%len(signs)] == l.VSwitch {
			return frame
		}
	}
	return 0
}

// addEnvelope demodulates along the burst's own phase.
func (m *burstMeter) addEnvelope(l *receiver.Line) {
	if m.smooth == nil {
		m.smooth = dsp.NewInterpolator(1, float64(burstReach)/l.Time.Step)
	}
	x, t := l.Window(0, m.std.Raster.PictureStart+burstReach)
	for i := range m.products {
		m.products[i] = append(m.products[i][:0], x...)
	}
	carrier := l.Carrier.Tone(t)
	carrier.Phase += float64(l.VSwitch) * float64(m.std.QAM.BurstPhase) / 360
	m.mixer.Demodulate(m.products[0], m.products[1], x, carrier)
	m.smooth.Resample(m.envelope.piece, m.products[0], m.envelope.time.Within(t))
	m.envelope.addPiece()
}

func (m *burstMeter) report(s *sheet) {
	q, t, r := m.std.QAM, m.std.Tolerance, m.std.Raster
	middle, peak := (q.BurstStart+q.BurstEnd())/2, 0.0
	for t := r.SyncWidth + burstReach; t < r.PictureStart-burstReach; t += burstReach {
		if m.envelope.at(t) > 2*m.envelope.at(middle) { // the burst is not where it should be
			middle = t
		}
	}
	var start, end standard.Seconds
	for range 2 { // the second time about its true middle
		peak = m.envelope.at(middle)
		start, end = m.envelope.crossing(peak/2, middle, 0), m.envelope.crossing(peak/2, middle, r.PictureStart)
		if math.IsNaN(float64(start + end)) {
			break
		}
		middle = (start + end) / 2
	}
	if m.envelope.pieces == 0 {
		peak = 0
	}
	check(s, "burst_start", nanoseconds, start, q.BurstStart, t.BurstStart).because(noBurst)
	length := float64(end-start) * float64(q.Subcarrier.Frequency.Hertz())
	check(s, "burst_cycles", cycles, length, float64(q.BurstCycles)+q.BurstFraction, 1).because(noBurst)
	if s.Tolerances == Consumer {
		keyed := float64(max(min(end, burstKeyEnd)-max(start, burstKeyStart), 0) / q.Subcarrier.Frequency.Period())
		inform(s, "burst_in_gate", cycles, keyed, unknown).because(noBurst)
	}
	s.volts("burst_amplitude", 2*peak, q.BurstAmplitude, t.Carrier)
	sync := -m.std.Levels.Sync
	check(s, "burst_to_sync", percent, standard.Volts(2*peak)/sync, q.BurstAmplitude/sync, (t.Carrier+t.Level)/sync)
	s.faults("burst_blanking_errors", m.wrong)
}

const noBurst = "there is no burst"
