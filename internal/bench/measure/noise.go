package measure

import (
	"math"
	"slices"

	"github.com/cvbsgen/cvbsgen/dsp"
	"github.com/cvbsgen/cvbsgen/internal/receiver"
	"github.com/cvbsgen/cvbsgen/standard"
)

// maxNoise is our own limit, as a fraction of white: a ratio of 40 dB.
const maxNoise = 0.01

// noiseMeter reads the flat stretch after each equalising pulse, which no data
// service uses; or where the raster has none, after the line sync of blank lines.
// Its band ends at 5 MHz, as in BT.1439, and begins near 20 kHz.
type noiseMeter struct {
	raster standard.Raster
	// The filters are the band alone, and on the rasters of BT.1439 the weighted one.
	filters []*dsp.FIR
	powers  map[int]*[2]average // by half line and filter
	buffer  []float32
}

// noiseBand is 3 dB down at 5 MHz, which is also its noise bandwidth.
func noiseBand(f standard.Hertz) float64 {
	const pass, stop = 4.4 * standard.Megahertz, 5.6 * standard.Megahertz
	return math.Cos(math.Pi / 2 * float64(min(max((f-pass)/(stop-pass), 0), 1)))
}

// weighting is the unified network of BT.1439 Annex 2 §3.2.
func weighting(f standard.Hertz) float64 {
	const tau, a = 245e-9, 4.5
	x := 2 * math.Pi * float64(f) * tau
	return math.Hypot(1, x/a) / math.Hypot(1, x*(1+1/a))
}

func newNoiseMeter(std standard.Standard, rate standard.Rate) *noiseMeter {
	m := &noiseMeter{raster: std.Raster, powers: map[int]*[2]average{}}
	// The filters do not reach the pulses on either side.
	hertz, reach := rate.Hertz(), int(min(1.6*us, std.Raster.SyncWidth/3)/rate.Period())
	band := func(f float64) float64 { return noiseBand(standard.Hertz(f) * hertz) }
	m.filters = append(m.filters, dsp.NewFIR(band, reach))
	if std.Raster.ModulatedPulse > 0 {
		weighted := func(f float64) float64 {
			return noiseBand(standard.Hertz(f)*hertz) * weighting(standard.Hertz(f)*hertz)
		}
		m.filters = append(m.filters, dsp.NewFIR(weighted, reach))
	}
	return m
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
	if m.powers[slot] == nil {
		m.powers[slot] = new([2]average)
	}
	for i, filter := range m.filters {
		margin := standard.Seconds(float64(filter.Reach()) * l.Time.Step)
		x, _ := l.Window(origin+from-margin, origin+l.Period/2-m.raster.SyncWidth/2+margin)
		if n := len(x) - 2*filter.Reach(); n > 1 {
			m.buffer = slices.Grow(m.buffer[:0], n)[:n]
			filter.Apply(m.buffer, x)
			_, variance := dsp.Moments(m.buffer)
			m.powers[slot][i].add(variance)
		}
	}
}

// rms returns the noise through one of the filters, in the receiver's volts.
func (m *noiseMeter) rms(filter int) float64 {
	var powers []float64
	for _, p := range m.powers {
		powers = append(powers, p[filter].mean())
	}
	var quiet average
	usual := median(powers)
	for _, p := range powers {
		if p <= 3*usual { // any more is signal
			quiet.add(p)
		}
	}
	return math.Sqrt(quiet.mean())
}

func (m *noiseMeter) report(s *sheet) {
	const bestRatio = 120 // dB; a file can hold perfect silence
	why := "there was no equalising pulse"
	if s.std.Raster.EqualisingWidth == 0 {
		why = "there was no line without picture"
	}
	check(s, "noise", unit{"% rms", 0.01, 3}, s.ofWhite(m.rms(0)), 0, maxNoise).because(why)
	for i, name := range []string{"signal_to_noise", "signal_to_noise_weighted"}[:len(m.filters)] {
		inform(s, name, decibels, min(-20*math.Log10(s.ofWhite(m.rms(i))), bestRatio), unknown).because(why)
	}
}
