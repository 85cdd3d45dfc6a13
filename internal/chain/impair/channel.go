package impair

import (
	"cmp"
	"fmt"
	"math"
	"math/big"
	"slices"

	"github.com/cvbsgen/cvbsgen/dsp"
	"github.com/cvbsgen/cvbsgen/internal/samples"
	"github.com/cvbsgen/cvbsgen/standard"
)

// Channel is what happens to the finished signal, in the order of the fields. The
// zero Channel does nothing. Numbers without a unit are fractions.
type Channel struct {
	Bandwidth standard.Hertz
	Echoes    []Echo
	Tilt      float64
	Gain      float64 // as an error
	Offset    standard.Volts

	Hum          standard.Volts // peak to peak
	HumFrequency standard.Hertz
	Noise        float64 // rms, as a fraction of white
	Seed         uint64

	Top, Bottom standard.Volts // of clipping, if Top is set
	Bits        int
}

// Check reports what does not suit a standard or a rate.
func (c Channel) Check(std standard.Standard, rate standard.Rate) error {
	const mostEchoes = 16
	r := std.Raster
	if least := r.Bandwidth / 20; c.Bandwidth != 0 && c.Bandwidth < least {
		return fmt.Errorf("a bandwidth of %v is too narrow for %s; give at least %v", c.Bandwidth, std.Name, least)
	}
	if c.HumFrequency >= rate.Hertz()/2 {
		return fmt.Errorf("hum at %v would alias; keep it below half the sample rate", c.HumFrequency)
	}
	if len(c.Echoes) > mostEchoes {
		return fmt.Errorf("there are %d echoes; give at most %d", len(c.Echoes), mostEchoes)
	}
	for _, e := range c.Echoes {
		if lines := e.Delay / r.LineRate.Period(); lines < -1 || lines > 4 {
			return fmt.Errorf("an echo is %.3g lines late; keep it between one line early and four late", lines)
		}
	}
	return nil
}

// Stages returns the stages for a signal of one channel, or of luma and chroma.
func (c Channel) Stages(std standard.Standard, rate standard.Rate, channels int) (stages []samples.Stage) {
	add := func(wanted bool, process func() process) {
		if wanted {
			stages = append(stages, eachChannel{process(), channels})
		}
	}
	add(c.Bandwidth != 0, func() process { return lowPass(float64(c.Bandwidth / rate.Hertz())) })
	add(len(c.Echoes) > 0, func() process { return echoes(c.Echoes, rate) })
	add(c.Tilt != 0, func() process { return tilt(c.Tilt, std, rate) })
	add(c.Gain != 0 || c.Offset != 0 || c.Hum != 0, func() process { return c.levels(std, rate) })
	add(c.Noise != 0, func() process { return noise(c.Noise, c.Seed, std, rate) })
	add(c.Top != 0 || c.Bits != 0, func() process { return c.converter(std) })
	return stages
}

// process is a stage for one channel, of which the first is luma or composite video.
type process struct {
	before, after int
	newWorker     func(channel int) samples.Worker
}

// shared is newWorker for a process that needs no memory of its own, and treats channels alike.
func shared(w samples.Worker) func(int) samples.Worker { return func(int) samples.Worker { return w } }

type eachChannel struct {
	process
	channels int
}

func (e eachChannel) Channels() int              { return e.channels }
func (e eachChannel) Reach() (before, after int) { return e.before, e.after }
func (eachChannel) Prepare(_, _ int64) error     { return nil }

func (e eachChannel) NewWorker() samples.Worker {
	if e.channels == 1 {
		return e.newWorker(0)
	}
	workers := [2]samples.Worker{e.newWorker(0), e.newWorker(1)}
	var in []float32
	var out [2][]float32
	return func(dst, src []float32, at int64) {
		for c, work := range workers {
			in, out[c] = sized(in, len(src)/2), sized(out[c], len(dst)/2)
			for i := range in {
				in[i] = src[2*i+c]
			}
			work(out[c], in, at)
		}
		dsp.Interleave(dst, out[0], out[1])
	}
}

func sized(buffer []float32, n int) []float32 { return slices.Grow(buffer[:0], n)[:n] }

// levels is gain, and on the first channel offset and hum.
func (c Channel) levels(std standard.Standard, rate standard.Rate) process {
	mains := standard.Hertz(50)
	if std.Raster.FieldRate().Hertz() > 55 {
		mains = 60
	}
	cycles := samples.NewRatio(new(big.Rat).SetFloat64(float64(cmp.Or(c.HumFrequency, mains))), rate.Rat())
	return process{newWorker: func(channel int) samples.Worker {
		return func(dst, src []float32, at int64) {
			clear(dst)
			if channel == 0 {
				_, phase := cycles.Times(at)
				dsp.Tone{Phase: phase, Frequency: cycles.Float()}.Fill(dst)
				dsp.Scale(dst, dst, float32(c.Hum/2), float32(c.Offset))
			}
			dsp.AddScaled(dst, src, float32(1+c.Gain))
		}
	}}
}

// converter clips, and rounds to fewer bits. Chroma alone lies in the middle of its range.
func (c Channel) converter(std standard.Standard) process {
	span := float64(std.Peak() - std.Levels.Sync)
	steps := math.Exp2(float64(c.Bits)) - 1
	return process{newWorker: func(channel int) samples.Worker {
		lowest := float64(std.Levels.Sync)
		if channel > 0 {
			lowest = -span * (steps + 1) / steps / 2
		}
		return func(dst, src []float32, _ int64) {
			copy(dst, src)
			if c.Top != 0 && channel == 0 {
				dsp.Limit(dst, float32(c.Bottom), float32(c.Top))
			}
			for i := 0; c.Bits != 0 && i < len(dst); i++ {
				code := min(max(math.Floor((float64(dst[i])-lowest)*(steps/span)+0.5), 0), steps)
				dst[i] = float32(lowest + code*(span/steps))
			}
		}
	}}
}
