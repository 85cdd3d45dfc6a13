package narrowband

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"

	"github.com/cvbsgen/cvbsgen/dsp"
	"github.com/cvbsgen/cvbsgen/standard"
)

// Framing stands for the knobs of a receiver whose signal has no sync.
type Framing struct {
	// Shift makes each frame begin so many lines later. Whole lines move the
	// picture across, and a fraction moves it along the lines.
	Shift float64
	// Invert reverses the polarity that was found.
	Invert bool
}

// disc follows a raster without pulses, as a Televisor's disc does. It keeps in
// step with the edges that all lines share: the edges of the dark strip between them,
// or the steps where they join.
type disc struct {
	*track
	raster standard.Raster
	shift  float64
	sign   float32

	at, period float64 // of the coming frame, before the shift
	number     int
	edges      []float32 // of the mean line
	strip      bool      // one position is black on every line
	stripAt    int       // its point, after 0H
	stripless  int       // frames for which it has not been

	black, white float64 // above the clamp, times sign
}

// slopes returns the size of each step from point to point.
func slopes(x []float32) []float32 {
	out := make([]float32, len(x))
	for i := 1; i < len(x)-1; i++ {
		out[i] = float32(math.Abs(float64(x[i+1] - x[i-1])))
	}
	return out
}

// width returns the number of points at which a line is read.
func (d *disc) width() int { return int(math.Round(points(d.raster.LineRate.Period()))) }

// lines reads n lines from a position, and the first point of the next.
func (d *disc) lines(at float64, n int) []float32 {
	return d.read(at, d.period/float64(d.width()), n*d.width()+1, d.sign)
}

func (d *disc) edgesOf(at float64, lines int) []float32 {
	return fold(slopes(d.lines(at, lines)), float64(d.width()))
}

// lag returns by how many points one mean line's edges follow another's; ok is
// false unless they are much alike. Where the strip's own edges show, it uses
// only those, since the picture may be moving.
func (d *disc) lag(earlier, later []float32) (by float64, ok bool) {
	n, half := len(earlier), int(d.stripWidth()/2)+1
	if !d.strip || max(earlier[half-1], earlier[n-half]) < slices.Max(earlier)/2 {
		half = n / 2
	}
	// A part of a line does not match itself symmetrically.
	bias, _ := bestMatch(earlier, earlier, half)
	if by, ok = bestMatch(earlier, later, half); !ok {
		return 0, false
	}
	return by - bias, true
}

// bestMatch correlates two mean lines within so many points of 0H.
func bestMatch(earlier, later []float32, half int) (shift float64, ok bool) {
	const reach, alike = 5, 0.7
	var match []float64
	x, y := make([]float64, 2*half+1), make([]float64, 2*half+1)
	for shift := -reach; shift <= reach; shift++ {
		for i := range x {
			x[i], y[i] = float64(earlier[wrap(i-half, len(earlier))]), float64(later[wrap(i-half+shift, len(later))])
		}
		match = append(match, stat.Correlation(x, y, nil))
	}
	i := slices.Index(match, slices.Max(match))
	if i <= 0 || i == len(match)-1 || match[i] < alike {
		return 0, false
	}
	return float64(i-reach) + (match[i+1]-match[i-1])/(4*match[i]-2*match[i-1]-2*match[i+1]), true
}

// steer corrects the coming frame, and notes whether it still has its strip.
func (d *disc) steer() {
	const periodGain, memory = 0.8, 16
	lines := d.raster.Lines
	if !d.has(d.at + (float64(lines)-0.5)*d.period) {
		return
	}
	if miss, ok := d.lag(d.edges, d.edgesOf(d.at, lines)); ok {
		d.period = limitPeriod(d.period+periodGain*miss/float64(lines), d.raster)
		d.at += miss * (1 - periodGain/2)
	}
	dsp.Scale(d.edges, d.edges, 1-1.0/memory, 0)
	dsp.AddScaled(d.edges, d.edgesOf(d.at, lines), 1.0/memory)
	d.stripless++
	if !d.strip || d.darkAt(smoothed(d.lines(d.at, lines)), wrap(d.stripAt, d.width())) {
		d.stripless = 0
	}
}

func (d *disc) next() (m mark, locked bool) {
	const maxStripless = 2 // frames
	if d.number == 1 {
		d.steer()
	}
	zeroH := d.at + float64(d.number-1)*d.period
	whole := math.Round(d.shift)
	m = mark{
		at:     zeroH + (d.shift-whole)*d.period,
		period: d.period,
		number: wrap(d.number-1-int(whole), d.raster.Lines) + 1,
	}
	if at := zeroH + float64(d.stripAt); d.strip && d.stripless == 0 && at >= 0 && d.has(at) {
		m.anchor = &anchor{at: at, level: d.mean(at-tipReach, at+tipReach)}
	}
	d.number++
	if d.number > d.raster.Lines {
		d.at, d.number = zeroH+d.period, 1
	}
	return m, d.stripless < maxStripless || d.number > 1
}

func wrap(i, n int) int { return (i%n + n) % n }

// levels takes the brightest part of the latest frames for white, and without a
// strip the darkest for black.
func (d *disc) levels(c *clamp, frame []mark, fresh bool) (blanking, depth float64) {
	const decay = 0.002 // in a frame
	from := max(frame[0].at, 0)
	x := c.restored(from, int(max(min(frame[len(frame)-1].at, d.length())-from, 1)))
	dsp.Scale(x, x, d.sign, 0)
	// A level must last, so that an overshoot does not count.
	low, high := math.Inf(1), math.Inf(-1)
	for i := range x {
		stretch := x[i:min(i+2*tipReach+2, len(x))]
		low, high = min(low, float64(slices.Max(stretch))), max(high, float64(slices.Min(stretch)))
	}
	if swing := d.white - d.black; !fresh || high-low < swing/2 {
		low, high = min(low, d.black+decay*swing), max(high, d.white-decay*swing)
	}
	if d.strip {
		low = 0
	}
	if high > low {
		d.black, d.white = low, high
	}
	return d.black * float64(d.sign), (d.white - d.black) * float64(d.sign)
}
