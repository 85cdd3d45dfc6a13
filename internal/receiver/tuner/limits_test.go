package tuner_test

import (
	"math"
	"math/cmplx"
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/cvbsgen/cvbsgen/internal/receiver/tuner"
	"github.com/cvbsgen/cvbsgen/internal/testkit"
	"github.com/cvbsgen/cvbsgen/standard"
)

func visionCarrier(t float64) complex128 { return complex(0.6+0.2*math.Sin(2*math.Pi*15625*t), 0) }

func TestAnOffsetKeepsTheSearchWithin250kHz(t *testing.T) {
	iq := testkit.Noisy(sample(8e6, 0.005, func(t float64) complex128 { return visionCarrier(t) * turn(-2e6*t) }), 0.01)
	for miss, finds := range map[standard.Hertz]bool{-330e3: false, -240e3: true, 240e3: true, 330e3: false} {
		opts := options("g")
		opts.Offset = new(-2e6 + miss)
		_, err := tuner.New(testkit.Reader(iq), standard.NewRate(8e6, 1), opts)
		assert.Equal(t, finds, err == nil, miss)
	}
}

// The filter is designed for 66 dB, and falls up to 3 dB short of that at the very edge of its stop band.
// In system G a volt is 0.875 of the carrier, and a single sideband of 0.01 stands for twice that.
func TestThePictureIsShutJustBelowTheSound(t *testing.T) {
	const tone = 5.5e6 - 80e3
	iq := sample(16e6, 0.005, func(t float64) complex128 { return visionCarrier(t) + 0.01*turn(tone*t) })
	left := cmplx.Abs(sine(video(t, tune(t, iq, 16e6, options("g"))), tone/16e6).Phasor)
	assert.Less(t, testkit.Decibels(left/(2*0.01/0.875)), -63.0)
}
