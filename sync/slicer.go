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
	settled  bool // on its one variant, by an earlier search
	rate     float64
	// smooth takes noise and subcarrier off an edge without moving it.
	smooth *dsp.Resampler
	bump   float64 // its reach

	// probes lie where each narrow pulse is down and the one before it up.
	probes []probe
	// broad lies where every kind of field sync is down, whatever it does at 0H.
	// The first of them is in the middle.
	broad                  [3]window
	tip, porch, frontPorch window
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
	first, last := x[0], len(x)-1
	for i, weight := range w.weights[:len(x)/2] { // they are symmetrical
		sum += weight * ((x[i] - first) + (x[last-i] - first))
	}
	if len(x)%2 == 1 {
		sum += w.weights[last/2] * (x[last/2] - first)
	}
	return float64(first) + float64(sum)
}

func newSlicer(r standard.Raster, rate float64) *slicer {
	s := slicer{raster: r, rate: rate, bump: max(2, float64(r.SyncWidth)/10*rate)}
	s.smooth = dsp.NewInterpolator(1, s.bump)
	s.frontPorch = newWindow(-0.8*r.FrontPorch, -0.25*r.FrontPorch, rate)
	around := func(middle, half standard.Seconds) window { return newWindow(middle-half, middle+half, rate) }
	s.broad = [3]window{
		around(0.58*r.BroadWidth, r.SyncWidth/2),
		around(0.3*r.BroadWidth, r.SyncWidth/4), around(0.75*r.BroadWidth, r.SyncWidth/4),
	}
	return s.withSyncWidth(r.SyncWidth)
}

// withSyncWidth returns a slicer whose windows suit a line sync of that width.
func (s slicer) withSyncWidth(sync standard.Seconds) *slicer {
	s.tip = newWindow(0.15*sync, 0.85*sync, s.rate)
	s.porch = newWindow(1.1*sync, max(0.97*s.raster.PictureStart, 1.3*sync), s.rate)
	s.probes = nil
	var narrower standard.Seconds
	for _, p := range []struct {
		pulse standard.Pulse
		width standard.Seconds
	}{{standard.Equalising, s.raster.EqualisingWidth}, {standard.LineSync, sync}} {
		if p.width > narrower {
			middle, half := (narrower+p.width)/2, (p.width-narrower)*0.4
			s.probes = append(s.probes, probe{newWindow(middle-half, middle+half, s.rate), p.pulse})
			narrower = p.width
		}
	}
	return &s
}

// serves reports whether a raster has the same lines and pulses.
func (s *slicer) serves(r standard.Raster) bool {
	line := func(r standard.Raster) [5]standard.Seconds {
		return [...]standard.Seconds{r.LineRate.Period(), r.SyncWidth, r.EqualisingWidth, r.BroadWidth, r.PictureStart}
	}
	return line(r) == line(s.raster) && r.SameFamily(s.raster)
}

func (s *slicer) samples(t standard.Seconds) float64 { return float64(t) * s.rate }

// levels is blanking, and the depth of sync below it.
type levels struct{ blanking, depth float64 }

// down reports whether a window is nearer to the tip of sync than to blanking.
func (l levels) down(w window, x []float32, at float64) bool {
	return (l.blanking-w.mean(x, at))/l.depth >= 0.5
}

// isBroad reports whether the half line that begins at a position in x is field sync.
func (s *slicer) isBroad(x []float32, at float64, l levels) bool {
	return l.down(s.broad[0], x, at) && l.down(s.broad[1], x, at) && l.down(s.broad[2], x, at)
}

// pulse returns the kind of pulse that begins at a position in x.
func (s *slicer) pulse(x []float32, at float64, l levels) standard.Pulse {
	if s.isBroad(x, at, l) {
		return standard.Broad
	}
	kind := standard.NoPulse
	for _, p := range s.probes {
		if !l.down(p.window, x, at) {
			break
		}
		kind = p.pulse
	}
	return kind
}

// edge returns the leading edge of a pulse that is nearest to expected, and no
// further from it than reach.
func (s *slicer) edge(x []float32, expected, reach float64, l levels) (at float64, ok bool) {
	return s.fall(x, expected, reach, l, func(at float64) bool { return l.down(s.probes[0].window, x, at) })
}

// lineSyncEdge is edge for a pulse that is line sync and nothing else.
func (s *slicer) lineSyncEdge(x []float32, expected, reach float64, l levels) (at float64, ok bool) {
	return s.fall(x, expected, reach, l, func(at float64) bool { return s.pulse(x, at, l) == standard.LineSync })
}

// fall returns the nearest fall through half the depth of sync that is wanted.
func (s *slicer) fall(x []float32, expected, reach float64, l levels, wanted func(float64) bool) (float64, bool) {
	height := func(at float64) float64 { return (s.smooth.At(x, at)-l.blanking)/l.depth + 0.5 }
	for i := 0; float64(i/2)*s.bump < reach; i++ {
		from := expected - s.bump/2 + s.bump*float64((i+1)/2*(1-i%2*2)) // 0, −1, +1, −2 …
		if before, after := height(from), height(from+s.bump); before > 0 && after <= 0 {
			if at := root(height, from, from+s.bump, before, after); wanted(at) {
				return at, true
			}
		}
	}
	return expected, false
}

// width returns the samples from a line sync's leading edge to its trailing one.
func (s *slicer) width(x []float32, edge float64, l levels) float64 {
	depth := func(at float64) float64 { return (l.blanking-s.smooth.At(x, at))/l.depth - 0.5 }
	nominal := s.samples(s.raster.SyncWidth)
	for from := edge + nominal/2; from < edge+1.5*nominal; from += s.bump {
		if before, after := depth(from), depth(from+s.bump); before > 0 && after <= 0 {
			return root(depth, from, from+s.bump, before, after) - edge
		}
	}
	return nominal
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
