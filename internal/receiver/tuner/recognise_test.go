package tuner_test

import (
	"fmt"
	"math"
	"math/cmplx"
	"slices"
	"sync"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"gonum.org/v1/gonum/dsp/fourier"

	"github.com/cvbsgen/cvbsgen/internal/receiver/tuner"
	"github.com/cvbsgen/cvbsgen/internal/testkit"
	"github.com/cvbsgen/cvbsgen/standard"
)

// The stretch begins with field sync. Its rate holds both sidebands, and any sound.
const wideRate, stretch = 16e6, 1 << 17

var textbook = sync.OnceValue(func() map[string][]float32 {
	pal := testkit.TextbookPAL().Samples(wideRate, 1)[:stretch]
	return map[string][]float32{
		"pal": pal, "mono": filtered(pal, func(f float64) bool { return math.Abs(f) < 3.2e6 }),
		"ntsc":  testkit.TextbookNTSC().Samples(wideRate, 1)[:stretch],
		"secam": testkit.TextbookSECAM().Samples(wideRate, 1)[:stretch],
	}
})

// brickWall keeps some of the frequencies in z.
func brickWall(z []complex128, keep func(f float64) bool) []complex128 {
	fft := fourier.NewCmplxFFT(len(z))
	spectrum := fft.Coefficients(nil, z)
	for i := range spectrum {
		spectrum[i] /= complex(float64(len(z)), 0)
		if !keep(fft.Freq(i) * wideRate) {
			spectrum[i] = 0
		}
	}
	return fft.Sequence(spectrum, spectrum)
}

func filtered(x []float32, keep func(f float64) bool) []float32 {
	z := make([]complex128, len(x))
	for i, v := range x {
		z[i] = complex(float64(v), 0)
	}
	z = brickWall(z, keep)
	return testkit.Mapped(x, func(i int, _ float64) float64 { return real(z[i]) })
}

// channel is a transmitter, by the figures of BT.470.
type channel struct {
	video             string
	blanking, perVolt float64
	vestige, sound    float64 // hertz; no sound if 0
	offset            float64
}

// iq takes every step-th sample of what lies within the band.
func (c channel) iq(step int, swapped bool) (iq []float32) {
	z := make([]complex128, stretch)
	for i, v := range textbook()[c.video] {
		z[i] = complex(c.blanking+c.perVolt*float64(v), 0)
		if c.sound > 0 {
			z[i] += 0.22 * turn(c.sound*float64(i)/wideRate)
		}
	}
	edge := wideRate / float64(2*step)
	z = brickWall(z, func(f float64) bool { return f > -c.vestige && math.Abs(f+c.offset) < edge })
	for i := 0; i < len(z); i += step {
		v := z[i] * turn(0.1+c.offset*float64(i)/wideRate)
		if swapped {
			v = 1i * cmplx.Conj(v)
		}
		iq = append(iq, float32(real(v)), float32(imag(v)))
	}
	return testkit.Noisy(iq, 0.003)
}

func TestWhichWayUpAndWhichSystem(t *testing.T) {
	const both = 8e6 // a vestige that is the whole sideband
	for _, c := range []struct {
		system string
		step   int
		channel
	}{
		{"b", 1, channel{"pal", 0.75, -0.85, 0.75e6, 5.5e6, 0}},
		{"b", 1, channel{"pal", 0.75, -0.85, 0.75e6, 0, 1e6}},
		{"b", 1, channel{"mono", 0.75, -0.85, 0.75e6, 0, 0}},
		{"b", 2, channel{"pal", 0.75, -0.85, 0.75e6, 0, -3.2e6}},
		{"i", 1, channel{"mono", 0.76, -0.8, both, 5.9996e6, 0}},
		{"i", 2, channel{"pal", 0.76, -0.8, 1.25e6, 5.9996e6, -2.7e6}},
		{"d", 1, channel{"secam", 0.75, -0.85, 0.75e6, 6.5e6, -2e6}},
		{"l", 1, channel{"secam", 0.3, 0.95, 1.25e6, 6.5e6, -300e3}},
		{"l", 1, channel{"secam", 0.3, 0.95, 1.25e6, 0, 0}},
		{"m", 1, channel{"ntsc", 0.75, -0.875, 0.75e6, 4.5e6, 2e6}},
		{"m", 1, channel{"ntsc", 0.75, -0.875, 0.75e6, 0, 0}},
		{"n", 1, channel{"mono", 0.75, -0.85, 0.75e6, 4.5e6, 0}},
	} {
		for _, swapped := range []bool{false, true} {
			iq, rate, what := c.iq(c.step, swapped), standard.Hertz(wideRate/c.step), fmt.Sprint(c, swapped)
			s := tuner.NewSurvey(iq, rate, nil)
			require.NotNil(t, s, what)
			assert.Equal(t, swapped, s.Swapped, what)
			assert.InDelta(t, c.offset, float64(s.Carrier), 300, what)
			assert.Equal(t, c.system, s.Recognise(iq).Name, what)
			want := map[bool]tuner.Modulation{true: tuner.Centred, false: tuner.OffCentre}[c.offset == 0]
			assert.Equal(t, want, tuner.Examine(iq, rate), what)
		}
	}
}

func TestAnOffsetMayBeGivenEitherWayUp(t *testing.T) {
	iq := channel{"pal", 0.75, -0.85, 0.75e6, 5.5e6, -2e6}.iq(1, true)
	for _, hint := range []standard.Hertz{-2e6, 2e6} {
		s := tuner.NewSurvey(iq, wideRate, &hint)
		require.NotNil(t, s)
		assert.True(t, s.Swapped)
		assert.InDelta(t, -2e6, float64(s.Carrier), 300)
	}
	assert.False(t, tuner.Options{Swapped: new(false)}.Survey(iq, wideRate).Swapped)
}

func TestTheChannelBelowIsNotTakenForSound(t *testing.T) {
	for _, swapped := range []bool{false, true} {
		next := channel{"ntsc", 0.6, -0.7, 0.75e6, 4.5e6, -5e6}.iq(1, swapped)
		iq := testkit.Mapped(channel{"ntsc", 0.75, -0.875, 0.75e6, 4.5e6, 1e6}.iq(1, swapped),
			func(i int, v float64) float64 { return v + float64(next[i]) })
		s := tuner.NewSurvey(iq, wideRate, nil)
		assert.Equal(t, swapped, s.Swapped)
		assert.Equal(t, "m", s.Recognise(iq).Name)
	}
}

func TestBothSidebandsAndNoSoundAreKnownByTheirDrift(t *testing.T) {
	iq := channel{"pal", 0.75, -0.85, 8e6, 0, 200}.iq(1, false)
	assert.Equal(t, tuner.Centred, tuner.Examine(iq, wideRate))
	assert.False(t, tuner.NewSurvey(iq, wideRate, nil).Swapped)
}

func TestTwoRealSignalsAreNotIQ(t *testing.T) {
	video, luma := textbook()["pal"], textbook()["mono"]
	like := func(f func(i int, v float64) float64) []float32 { return testkit.Mapped(video, f) }
	delayed := func(n int) []float32 { return slices.Concat(video[n:], video[:n]) }
	for name, pair := range map[string][2][]float32{
		"luma and chroma":  {luma, like(func(i int, v float64) float64 { return v - float64(luma[i]) })},
		"video and sound":  {video, like(func(i int, _ float64) float64 { return math.Sin(float64(i) / 2e4) })},
		"video, silence":   {video, make([]float32, stretch)},
		"the same twice":   {video, video},
		"a delayed copy":   {video, delayed(1)},
		"lines later":      {video, delayed(5003)},
		"a second station": {video, textbook()["ntsc"]},
	} {
		var iq []float32
		for i := range stretch {
			iq = append(iq, pair[0][i], pair[1][i])
		}
		assert.Equal(t, tuner.Unmodulated, tuner.Examine(iq, wideRate), name)
	}
}
