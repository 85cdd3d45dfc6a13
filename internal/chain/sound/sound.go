// Package sound supplies the sound that goes with a picture.
package sound

import (
	"math"
	"math/big"

	"github.com/cvbsgen/cvbsgen/internal/samples"
	"github.com/cvbsgen/cvbsgen/picture"
	"github.com/cvbsgen/cvbsgen/standard"
)

// Rate is the sample rate of every source, in hertz.
const Rate = picture.SoundRate

// Source is one channel of sound, whose full scale is ±1. Its sample 0 is at the
// same instant as the video's.
type Source interface {
	// ReadAt fills dst from index first on, which is not negative and never goes back.
	ReadAt(dst []float32, first int64) error
}

// Silence is a source of nothing.
type Silence struct{}

// ReadAt implements Source.
func (Silence) ReadAt(dst []float32, _ int64) error {
	clear(dst)
	return nil
}

// The limits of a tone span the band of television sound.
const (
	LowestTone  = 20 * standard.Hertz(1)
	HighestTone = 15 * standard.Kilohertz
)

// Tone is a sine wave.
type Tone struct {
	cycles    samples.Ratio // in a sample
	amplitude float64
}

// NewTone returns a tone that starts from zero, rising.
func NewTone(frequency standard.Rate, amplitude float64) Tone {
	return Tone{samples.NewRatio(frequency.Rat(), big.NewRat(Rate, 1)), amplitude}
}

// ReadAt implements Source.
func (t Tone) ReadAt(dst []float32, first int64) error {
	for i := range dst {
		_, phase := t.cycles.Times(first + int64(i))
		dst[i] = float32(t.amplitude * math.Sin(2*math.Pi*phase))
	}
	return nil
}

// Track is a window on a source, with silence before its start.
type Track struct {
	samples.Window
	Source Source
}

// Fetch slides the window to hold the samples from one index to another.
func (t *Track) Fetch(from, to int64) error {
	room, at := t.Slide(from, to)
	early := min(max(-at, 0), int64(len(room)))
	clear(room[:early])
	if int(early) == len(room) {
		return nil
	}
	return t.Source.ReadAt(room[early:], at+early)
}
