package impair

import (
	"math"
	"math/rand/v2"

	"github.com/cvbsgen/cvbsgen/dsp"
	"github.com/cvbsgen/cvbsgen/internal/samples"
	"github.com/cvbsgen/cvbsgen/internal/seeded"
	"github.com/cvbsgen/cvbsgen/standard"
)

// noiseBand is that in which BT.1439 measures noise, for either line standard. Keeping
// the noise within it gives one ratio, in the samples and on a meter, at every rate.
const noiseBand = 5 * standard.Megahertz

// noise adds Gaussian noise whose rms is a fraction of white.
func noise(fraction float64, seed uint64, std standard.Standard, rate standard.Rate) process {
	band := noiseBand
	if std.Raster.Narrowband() {
		band = std.Raster.Bandwidth
	}
	// The gain falls as a raised cosine over the top of the band.
	const rollOff = 0.12
	top := float64(band / rate.Hertz())
	gain := func(f float64) float64 { return (1 + math.Cos(math.Pi*min(max((f/top-1)/rollOff+0.75, 0), 1))) / 2 }
	filter := dsp.NewFIR(gain, int(1.5/(rollOff*top)))
	scale := float32(fraction * float64(std.Levels.White) / math.Sqrt(filter.PowerGain()))
	return process{newWorker: func(channel int) samples.Worker {
		g := &gaussian{seed: seed, purpose: seeded.Noise + seeded.Purpose(channel)}
		g.random = rand.New(&g.source)
		return func(dst, src []float32, at int64) {
			filter.Apply(dst, g.from(at-int64(filter.Reach()), len(dst)+2*filter.Reach()))
			dsp.Scale(dst, dst, scale, 0)
			dsp.AddScaled(dst, src, 1)
		}
	}}
}

// gaussian is white noise of variance 1, which can be read from any sample on.
type gaussian struct {
	seed    uint64
	purpose seeded.Purpose
	source  seeded.Source
	random  *rand.Rand
	samples []float32
}

// from returns n samples, until the next call.
func (g *gaussian) from(index int64, n int) []float32 {
	const block = 256 // samples from one seed
	skipped := int(index & (block - 1))
	g.samples = sized(g.samples, skipped+n)
	for i := range g.samples {
		if i%block == 0 {
			g.source = seeded.At(g.seed, g.purpose, index+int64(i-skipped))
		}
		g.samples[i] = float32(g.random.NormFloat64())
	}
	return g.samples[skipped:]
}
