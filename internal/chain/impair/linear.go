package impair

import (
	"math"

	"github.com/cvbsgen/cvbsgen/dsp"
	"github.com/cvbsgen/cvbsgen/internal/samples"
	"github.com/cvbsgen/cvbsgen/internal/vbi/vits"
	"github.com/cvbsgen/cvbsgen/standard"
)

// lowPass is 3 dB down at a frequency in cycles a sample, with the shape of the encoder's luma filter.
func lowPass(bandwidth float64) process {
	const order, cycles = 6, 5 // of the bandwidth, after which it has stopped ringing
	gain := func(frequency float64) float64 { return math.Exp2(-math.Pow(frequency/bandwidth, order) / 2) }
	f := dsp.NewFIR(gain, max(int(cycles/bandwidth), 32))
	return process{f.Reach(), f.Reach(), shared(func(dst, src []float32, _ int64) { f.Apply(dst, src) })}
}

// Echo is a copy of the signal.
type Echo struct {
	Level float64
	Delay standard.Seconds
}

func echoes(all []Echo, rate standard.Rate) (p process) {
	interpolator := dsp.NewInterpolator(24, 1)
	for _, e := range all {
		delay := int(e.Delay / rate.Period())
		p.before, p.after = max(p.before, delay+interpolator.Reach()+2), max(p.after, -delay+interpolator.Reach()+2)
	}
	before := p.before
	p.newWorker = func(int) samples.Worker {
		var echo []float32
		return func(dst, src []float32, _ int64) {
			echo = sized(echo, len(dst))
			copy(dst, src[before:])
			for _, e := range all {
				start := float64(before) - float64(e.Delay/rate.Period())
				interpolator.Resample(echo, src, dsp.Timebase{Start: start, Step: 1})
				dsp.AddScaled(dst, echo, float32(e.Level))
			}
		}
	}
	return p
}

// tilt adds a part of the signal through a high-pass filter, whose time constant is
// half the insertion bar. So every edge overshoots and sinks back to its true level.
func tilt(droop float64, std standard.Standard, rate standard.Rate) process {
	const memory = 12 // time constants
	part, constant := tiltFor(droop, std)
	before, decay := int(memory*constant/float64(rate.Period())), math.Exp(-float64(rate.Period())/constant)
	return process{before: before, newWorker: shared(func(dst, src []float32, _ int64) {
		mean, last := float64(src[0]), float64(src[0])
		for i, v := range src {
			x := float64(v)
			mean, last = decay*mean+(1-decay)*(x+last)/2, x
			if i >= before {
				dst[i-before] = float32(x + part*(x-mean))
			}
		}
	})}
}

// tiltFor returns the part that makes the bar droop by so much of its height between
// the points of BT.1439: a microsecond after its start, and its middle.
func tiltFor(droop float64, std standard.Standard) (part, constant float64) {
	const j63From, j63To = 12.0 / 64, 22.0 / 64 // of a line, for a raster without test lines
	r := std.Raster
	line := float64(r.LineRate.Period())
	from, to := j63From*line, j63To*line
	if set, ok := vits.For(std); ok {
		from, to = float64(set.Bar.From), float64(set.Bar.To)
	}
	constant = (to - from) / 2
	pulse := func(t, from, to float64) (x float64) { // through the high-pass filter
		x = math.Exp((from - t) / constant)
		if t > to {
			x -= math.Exp((to - t) / constant)
		}
		return x
	}
	extra := func(t float64) float64 {
		return pulse(t, from, to) + float64(std.Levels.Sync/std.Levels.White)*pulse(t, 0, float64(r.SyncWidth))
	}
	start, middle := extra(from+line/64), extra(from+constant)
	baseline := extra(to + 14*line/64)
	return droop / (start - middle - droop*(middle-baseline)), constant
}
