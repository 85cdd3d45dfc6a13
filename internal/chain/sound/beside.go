package sound

import (
	"math/big"

	"github.com/cvbsgen/cvbsgen/dsp"
	"github.com/cvbsgen/cvbsgen/internal/samples"
	"github.com/cvbsgen/cvbsgen/standard"
)

// Beside is a stage that puts sound on a second channel, beside video at a sound card's rate.
type Beside struct {
	track  Track
	step   samples.Ratio // samples of sound in one of video
	filter *dsp.Resampler
}

// NewBeside returns the stage for a rate up to HighestRate.
func NewBeside(source Source, rate standard.Rate) *Beside {
	step := samples.NewRatio(big.NewRat(Rate, 1), rate.Rat())
	return &Beside{Track{Source: source}, step, dsp.NewInterpolator(lobes, step.Float())}
}

// Channels implements samples.Stage.
func (*Beside) Channels() int { return 2 }

// Reach implements samples.Stage.
func (*Beside) Reach() (before, after int) { return 0, 0 }

func (b *Beside) margin() int64 { return int64(b.filter.Reach() + 2) }

// Prepare implements samples.Stage.
func (b *Beside) Prepare(from, to int64) error {
	first, _ := b.step.Times(from)
	last, _ := b.step.Times(to)
	return b.track.Fetch(first-b.margin(), last+b.margin())
}

// NewWorker implements samples.Stage.
func (b *Beside) NewWorker() samples.Worker {
	var sound []float32
	return func(dst, video []float32, at int64) {
		sound = append(sound[:0], video...)
		first, fraction := b.step.Times(at)
		b.filter.Resample(sound, b.track.From(first-b.margin()), dsp.Timebase{Start: float64(b.margin()) + fraction, Step: b.step.Float()})
		dsp.Limit(sound, -1, 1)
		dsp.Interleave(dst, video, sound)
	}
}
