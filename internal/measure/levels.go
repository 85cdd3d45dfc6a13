package measure

import (
	"math"
	"slices"

	"github.com/cvbsgen/cvbsgen/dsp"
	"github.com/cvbsgen/cvbsgen/internal/receiver"
	"github.com/cvbsgen/cvbsgen/standard"
)

// Our own limits; the standards give none.
const (
	maxOffset = 50 * standard.Millivolt
	maxHum    = 0.02 // of white, peak to peak
	maxNoise  = 0.01 // of white: a ratio of 40 dB
)

// levelMeter reads the receiver's clamp and gain control.
type levelMeter struct {
	rx              *receiver.Receiver
	scale, blanking average // scale is negative for an inverted signal
}

func (m *levelMeter) add(f *receiver.Field) {
	for i := range f.Lines {
		if l := &f.Lines[i]; l.Pulses[0] == standard.LineSync || m.rx.Standard.Raster.SyncWidth == 0 {
			m.scale.add(1 / m.rx.Gain(l))
			m.blanking.add(l.Blanking)
		}
	}
}

func (m *levelMeter) report(s *sheet) {
	nominal := s.std.Levels.Sync
	if s.std.Raster.Narrowband() {
		m.reportSound(s)
		return
	}
	s.volts("sync_level", math.Copysign(1, m.scale.mean())*float64(nominal), nominal, s.std.Tolerance.Level)
	s.volts("blanking_level", m.blanking.mean()/s.scale, 0, maxOffset)
	// The peak-to-peak size of a sine wave with the deviation that the clamp has had to follow.
	check(s, "hum", percent, s.ofWhite(2*math.Sqrt2*m.blanking.deviation()/math.Abs(m.scale.mean())), 0, maxHum)
}

// reportSound gives no verdict: a sound channel has any gain, either polarity and no DC.
func (m *levelMeter) reportSound(s *sheet) {
	name, nominal := "sync_level", s.std.Levels.Sync
	if nominal == 0 {
		name, nominal = "peak_level", s.std.Levels.White
	}
	s.volts(name, float64(nominal), nominal, standard.Volts(unknown))
	inform(s, "baseline_wander", unit{"% rms", 0.01, 2}, s.ofWhite(m.blanking.deviation()/math.Abs(m.scale.mean())), 0)
}

// noiseMeter reads the flat stretch after each equalising pulse, which no data
// service uses; or where the raster has none, after the line sync of blank lines.
// Its band ends at 5 MHz, as in BT.1439, and begins near 20 kHz.
type noiseMeter struct {
	raster  standard.Raster
	lowPass *dsp.Resampler // nil if the rate does that job
	powers  map[int]*average
	buffer  []float32
}

func newNoiseMeter(std standard.Standard, rate standard.Rate) (m *noiseMeter, err error) {
	const pass, stop = 4.4 * standard.Megahertz, 5.75 * standard.Megahertz // a noise bandwidth of 5 MHz
	m = &noiseMeter{raster: std.Raster, powers: map[int]*average{}}
	if hertz := rate.Hertz(); hertz > 2*pass+standard.Megahertz {
		m.lowPass, err = dsp.NewResampler(dsp.Filter{Pass: float64(pass / hertz), Stop: float64(stop / hertz), Tolerance: 0.01})
	}
	return m, err
}

func (m *noiseMeter) add(f *receiver.Field) {
	r := m.raster
	for i := range f.Lines {
		l := &f.Lines[i]
		if _, _, _, picture := r.PictureOn(l.Number); picture {
			continue
		}
		for half, pulse := range l.Pulses {
			if pulse == standard.Equalising || pulse == standard.LineSync && r.EqualisingWidth == 0 {
				m.addStretch(l, 2*l.Number+half, standard.Seconds(half)*l.Period/2)
			}
		}
	}
}

func (m *noiseMeter) addStretch(l *receiver.Line, slot int, origin standard.Seconds) {
	from := m.raster.SyncWidth
	if m.raster.EqualisingWidth == 0 {
		from = m.raster.PictureStart
	}
	x, t := l.Window(origin+from, origin+l.Period/2-m.raster.SyncWidth/2)
	if m.lowPass != nil {
		m.buffer = append(m.buffer[:0], x...)
		m.lowPass.Resample(m.buffer, l.Samples, t.Within(l.Time))
		x = m.buffer
	}
	if m.powers[slot] == nil {
		m.powers[slot] = new(average)
	}
	_, variance := dsp.Moments(x)
	m.powers[slot].add(variance)
}

func (m *noiseMeter) report(s *sheet) {
	const bestRatio = 120 // dB; a file can hold perfect silence
	var powers []float64
	for _, p := range m.powers {
		powers = append(powers, p.mean())
	}
	slices.Sort(powers)
	var quiet average
	for _, p := range powers {
		if p <= 2*powers[len(powers)/2] { // any more is signal
			quiet.add(p)
		}
	}
	noise := s.ofWhite(math.Sqrt(quiet.mean()))
	why := "there was no equalising pulse"
	if s.std.Raster.EqualisingWidth == 0 {
		why = "there was no line without picture"
	}
	check(s, "noise", unit{"% rms", 0.01, 3}, noise, 0, maxNoise).because(why)
	inform(s, "signal_to_noise", decibels, min(-20*math.Log10(noise), bestRatio), unknown).because(why)
}
