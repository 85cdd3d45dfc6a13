package sound

import (
	"math/big"

	"github.com/cvbsgen/cvbsgen/dsp"
	"github.com/cvbsgen/cvbsgen/internal/samples"
	"github.com/cvbsgen/cvbsgen/standard"
)

// Beside is a stage that puts sound on a second channel, beside video at a sound card's rate.
type Beside struct {
	track     Track
	resampler samples.Resampler
}

// NewBeside returns the stage for a rate up to HighestRate.
func NewBeside(source Source, rate standard.Rate) *Beside {
	step := samples.NewRatio(big.NewRat(Rate, 1), rate.Rat())
	return &Beside{Track{Source: source}, newResampler(step)}
}

// Channels implements samples.Stage.
func (*Beside) Channels() int { return 2 }

// Reach implements samples.Stage.
func (*Beside) Reach() (before, after int) { return 0, 0 }

// Prepare implements samples.Stage.
func (b *Beside) Prepare(from, to int64) error { return b.track.Fetch(b.resampler.Input(from, to)) }

// NewWorker implements samples.Stage.
func (b *Beside) NewWorker() samples.Worker {
	var sound []float32
	return func(dst, video []float32, at int64) {
		sound = append(sound[:0], video...)
		origin, _ := b.resampler.Input(at, at)
		b.resampler.Fill(sound, at, b.track.From(origin), origin)
		dsp.Limit(sound, -1, 1)
		dsp.Interleave(dst, video, sound)
	}
}
