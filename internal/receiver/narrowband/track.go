package narrowband

import (
	"math"

	"github.com/cvbsgen/cvbsgen/dsp"
	"github.com/cvbsgen/cvbsgen/internal/samples"
	"github.com/cvbsgen/cvbsgen/standard"
)

// The signal is examined at one rate, whatever its sample rate. A position in
// it is a number of these points since sample 0, and need not be whole.
const pointRate = 48000

// maxRateError is how far a line rate may be from nominal and still be followed.
const maxRateError = 0.05

func points(t standard.Seconds) float64 { return float64(t) * pointRate }

func seconds(points float64) standard.Seconds { return standard.Seconds(points / pointRate) }

// track is a signal that can be read at any position.
type track struct {
	samples.Buffer
	perPoint float64 // samples
	sinc     *dsp.Resampler
}

func newTrack(signal samples.Reader, rate standard.Rate) *track {
	const lobes = 5
	perPoint := float64(rate.Hertz()) / pointRate
	return &track{samples.NewBuffer(signal), perPoint, dsp.NewInterpolator(lobes, max(perPoint, 1))}
}

// has reports whether the signal reaches a position.
func (t *track) has(position float64) bool { return t.Reach(int64(position * t.perPoint)) }

// length returns the number of points that have been read.
func (t *track) length() float64 { return float64(t.End()) / t.perPoint }

func (t *track) release(before float64) { t.Release(int64(before * t.perPoint)) }

// read returns n readings, a step apart, multiplied by sign.
func (t *track) read(from, step float64, n int, sign float32) []float32 {
	margin := t.sinc.Reach() + 1
	first := int64(math.Floor(from*t.perPoint)) - int64(margin)
	samples := t.Slice(first, int(float64(n)*step*t.perPoint)+2*margin+1)
	x := make([]float32, n)
	t.sinc.Resample(x, samples, dsp.Timebase{Start: from*t.perPoint - float64(first), Step: step * t.perPoint})
	dsp.Scale(x, x, sign, 0)
	return x
}

// mean returns the mean of the signal between two positions. It holds each sample
// for its period, where a filter would ring on a pulse with hard edges.
func (t *track) mean(from, to float64) float64 {
	from, to = from*t.perPoint+0.5, to*t.perPoint+0.5
	first, sum := math.Floor(from), 0.0
	for i, v := range t.Slice(int64(first), int(to-first)+1) {
		at := first + float64(i)
		sum += float64(v) * (min(at+1, to) - max(at, from))
	}
	return sum / (to - from)
}

func mean(x []float32) float64 {
	m, _ := dsp.Moments(x)
	return m
}

// smoothed returns the running mean of x over 2·tipReach + 1 points.
func smoothed(x []float32) []float32 {
	out := make([]float32, len(x))
	for i := range x {
		out[i] = float32(mean(x[max(i-tipReach, 0):min(i+tipReach+1, len(x))]))
	}
	return out
}

// fold returns the mean line of x, were its lines a period long.
func fold(x []float32, period float64) []float32 {
	line, lines := make([]float32, int(period)), int(float64(len(x)-1)/period)
	for k := range lines {
		dsp.AddScaled(line, x[int(float64(k)*period+0.5):][:len(line)], 1/float32(lines))
	}
	return line
}

// bestFold returns the period, within maxRateError of a raster's, whose fold has
// the highest merit. Its steps move the last line by about a point.
func bestFold(x []float32, r standard.Raster, merit func(line []float32) float64) (period float64, line []float32) {
	nominal, best := points(r.LineRate.Period()), math.Inf(-1)
	step := nominal / float64(len(x))
	for i := 0; float64(i/2)*step < maxRateError*nominal; i++ {
		trial := nominal + step*float64((i+1)/2*(1-i%2*2)) // 0, −1, +1, −2 …
		if folded := fold(x, trial); line == nil || merit(folded) > best {
			period, line, best = trial, folded, merit(folded)
		}
	}
	return period, line
}

// limitPeriod keeps a period within the range that is followed.
func limitPeriod(period float64, r standard.Raster) float64 {
	const slack = 1.2
	nominal := points(r.LineRate.Period())
	return min(max(period, nominal*(1-slack*maxRateError)), nominal*(1+slack*maxRateError))
}
