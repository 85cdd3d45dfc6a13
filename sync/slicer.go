package sync

import (
	"math"

	"github.com/cvbsgen/cvbsgen/dsp"
	"github.com/cvbsgen/cvbsgen/standard"
)

// slicer reads pulses and levels from the samples of one line. Its times are
// in samples. A depth is blanking less the tip of sync, so it is negative in
// an inverted signal.
type slicer struct {
	raster standard.Raster
	// variants holds the rasters that it serves, which differ only in their fields.
	variants []standard.Raster
	rate     float64
	// smooth takes noise and subcarrier off an edge without moving it.
	smooth *dsp.Resampler
	bump   float64 // its reach

	// probes lie where each pulse, from the narrowest, is down and the last one up.
	probes     []probe
	tip, porch window
}

type probe struct {
	window
	pulse standard.Pulse
}

// window is a mean with Hann's weights, through which a subcarrier cannot leak.
type window struct {
	from    float64
	weights []float32
}

func newWindow(from, to standard.Seconds, rate float64) window {
	w := window{float64(from) * rate, make([]float32, max(int(float64(to-from)*rate), 2))}
	n := float64(len(w.weights))
	for i := range w.weights {
		w.weights[i] = float32((1 - math.Cos(2*math.Pi*(float64(i)+0.5)/n)) / n)
	}
	return w
}

func (w window) samples(x []float32, origin float64) []float32 {
	return x[int(origin+w.from+0.5):][:len(w.weights)]
}

func (w window) mean(x []float32, origin float64) float64 {
	x = w.samples(x, origin)
	var sum float32
	for i, v := range x {
		sum += w.weights[i] * (v - x[0])
	}
	return float64(x[0]) + float64(sum)
}

func newSlicer(r standard.Raster, rate float64) *slicer {
	s := &slicer{
		raster: r, rate: rate, bump: max(2, float64(r.SyncWidth)/10*rate),
		tip:   newWindow(0.15*r.SyncWidth, 0.85*r.SyncWidth, rate),
		porch: newWindow(1.1*r.SyncWidth, 0.97*r.PictureStart, rate),
	}
	s.smooth = dsp.NewInterpolator(1, s.bump)
	var narrower standard.Seconds
	for _, p := range []standard.Pulse{standard.Equalising, standard.LineSync, standard.Broad} {
		if width := r.Width(p); width > narrower {
			middle, half := (narrower+width)/2, min((width-narrower)*0.4, r.SyncWidth/2)
			s.probes = append(s.probes, probe{newWindow(middle-half, middle+half, rate), p})
			narrower = width
		}
	}
	return s
}

// serves reports whether a raster has the same lines and pulses.
func (s *slicer) serves(r standard.Raster) bool {
	line := func(r standard.Raster) [5]standard.Seconds {
		return [...]standard.Seconds{r.LineRate.Period(), r.SyncWidth, r.EqualisingWidth, r.BroadWidth, r.PictureStart}
	}
	return line(r) == line(s.raster) && r.Lines/len(r.Fields) == s.raster.Lines/len(s.raster.Fields)
}

func (s *slicer) samples(t standard.Seconds) float64 { return float64(t) * s.rate }

// pulse returns the kind of pulse that begins at a position in x.
func (s *slicer) pulse(x []float32, at, blanking, depth float64) standard.Pulse {
	kind := standard.NoPulse
	for _, p := range s.probes {
		if (blanking-p.mean(x, at))/depth < 0.5 {
			break
		}
		kind = p.pulse
	}
	return kind
}

// edge returns the leading edge of a pulse that is nearest to expected, and no
// further from it than reach.
func (s *slicer) edge(x []float32, expected, reach, blanking, depth float64) (at float64, ok bool) {
	height := func(at float64) float64 { return (s.smooth.At(x, at)-blanking)/depth + 0.5 }
	for i := 0; float64(i/2)*s.bump < reach; i++ {
		from := expected - s.bump/2 + s.bump*float64((i+1)/2*(1-i%2*2)) // 0, −1, +1, −2 …
		if before, after := height(from), height(from+s.bump); before > 0 && after <= 0 {
			at = root(height, from, from+s.bump, before, after)
			if s.pulse(x, at, blanking, depth) != standard.NoPulse {
				return at, true
			}
		}
	}
	return expected, false
}

// root finds by false position where a falling function passes zero.
func root(f func(float64) float64, a, b, fa, fb float64) float64 {
	for range 4 {
		c := a + (b-a)*fa/(fa-fb)
		if fc := f(c); fc > 0 {
			a, fa = c, fc
		} else {
			b, fb = c, fc
		}
	}
	return a + (b-a)*fa/(fa-fb)
}

// independent returns how many samples' worth of noise a mean of n samples
// averages. Noise is taken to end at 5 MHz however high the rate.
func (s *slicer) independent(n float64) float64 { return n * min(1, 10e6/s.rate) }
