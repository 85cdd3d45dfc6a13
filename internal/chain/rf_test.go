package chain_test

import (
	"math"
	"math/cmplx"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/cvbsgen/cvbsgen/internal/chain"
	"github.com/cvbsgen/cvbsgen/internal/chain/rf"
	"github.com/cvbsgen/cvbsgen/internal/chain/sound"
	"github.com/cvbsgen/cvbsgen/internal/file/pcm"
	"github.com/cvbsgen/cvbsgen/internal/testkit"
	"github.com/cvbsgen/cvbsgen/picture"
	"github.com/cvbsgen/cvbsgen/standard"
)

type span struct{ low, high float64 }

func (s span) check(t *testing.T, got float64, what string) {
	t.Helper()
	assert.True(t, s.low <= got && got <= s.high, "%s is %g, outside %g to %g", what, got, s.low, s.high)
}

// The figures of BT.470-6 Annex 1 Table 3, in MHz, kHz, µs and percent.
var table3 = []struct {
	system, standard      string
	main, vestige         float64
	sync, blanking, white span
	loss                  map[float64]float64 // dB, at frequencies below the carrier
	sound                 float64
	deviation, emphasis   float64
	power                 span
}{
	{"b", "pal", 5, 0.75, span{99.9, 100.1}, span{72.5, 77.5}, span{10, 15},
		map[float64]float64{1.25: 20, 3: 20, 4.43: 30}, 5.5, 50, 50, span{10, 20.01}},
	{"g", "secam", 5, 0.75, span{99.9, 100.1}, span{72.5, 77.5}, span{10, 15},
		map[float64]float64{1.25: 20}, 5.5, 50, 50, span{10, 20.01}},
	{"i", "pal", 5.5, 1.25, span{99.9, 100.1}, span{74, 78}, span{18, 22},
		map[float64]float64{3: 20, 4.43: 30}, 5.9996, 50, 50, span{4.99, 20.01}},
	{"d", "pal", 6, 0.75, span{99.9, 100.1}, span{72.5, 77.5}, span{10, 15},
		map[float64]float64{1.25: 20, 4.33: 30}, 6.5, 50, 50, span{5, 10.01}},
	{"k", "secam", 6, 0.75, span{99.9, 100.1}, span{72.5, 77.5}, span{10, 15},
		map[float64]float64{1.25: 20}, 6.5, 50, 50, span{5, 10.01}},
	{"l", "secam", 6, 1.25, span{0, 6}, span{28, 32}, span{99.9, 100.1},
		map[float64]float64{2.7: 15, 4.3: 30}, 6.5, 0, 0, span{10, 40}},
	{"m", "ntsc", 4.2, 0.75, span{99.9, 100.1}, span{72.5, 77.5}, span{10, 15},
		map[float64]float64{1.25: 20, 3.58: 42}, 4.5, 25, 75, span{5, 10.01}},
	{"n", "pal-n", 4.2, 0.75, span{99.9, 100.1}, span{72.5, 77.5}, span{10, 12.6},
		map[float64]float64{1.25: 20, 3.5: 42}, 4.5, 25, 75, span{5, 10.01}},
}

const rate = 16e6

// beginning returns the first milliseconds of a signal, which is all that most tests need.
func beginning(t *testing.T, c chain.Config, source picture.Source, seconds float64) iq {
	signal, err := chain.New(c, source)
	require.NoError(t, err)
	codes := make([]byte, 8*int(seconds*rate))
	for n, packer := 0, pcm.NewPacker(pcm.F32, pcm.Volts, pcm.F32.FullScale()); n < len(codes); {
		more, err := signal.ReadPacked(codes[n:], packer)
		require.NoError(t, err)
		n += more
	}
	x := make([]float32, len(codes)/4)
	pcm.Unpack(x, codes, 4, pcm.F32, pcm.F32.FullScale())
	return iq{x, rate}
}

func TestModulationDepth(t *testing.T) {
	for _, row := range table3 {
		c := config(t, row.standard, rate, 1)
		c.RF = rf.Tuning{System: system(row.system), Offset: -1.5e6}
		s, line := beginning(t, c, chart(t, c, "flat:white"), 0.003), float64(c.Standard.Raster.LineRate.Period())
		percent := func(from, to float64) float64 { return 100 * real(s.at(-1.5e6, from, to)) }
		broad := float64(c.Standard.Raster.FieldSyncAt(0)-1) * line
		row.sync.check(t, percent(broad+5e-6, broad+22e-6), row.system+" sync")
		row.blanking.check(t, percent(17*line+15e-6, 17*line+55e-6), row.system+" blanking")
		row.white.check(t, percent(40*line+15e-6, 40*line+55e-6), row.system+" white")
	}
}

func TestSidebandsMeetTheTable(t *testing.T) {
	for _, row := range table3 {
		c := config(t, "mono-625", rate, 1)
		c.RF.System = system(row.system)
		_, perVolt := c.RF.System.Envelope(c.Standard.Levels)
		gain := func(megahertz float64) float64 {
			source := grating{picture.NewFrame(c.Standard.Raster.Grid), math.Abs(megahertz) * 1e6}
			sideband := beginning(t, c, source, 0.0017).at(megahertz*1e6, 25*64e-6+14e-6, 25*64e-6+60e-6)
			return testkit.Decibels(cmplx.Abs(sideband) / math.Abs(perVolt*0.7*0.3/2))
		}
		for _, passed := range []float64{-row.vestige, 2, row.main} {
			assert.InDelta(t, 0, gain(passed), 0.1, "system %s at %g MHz", row.system, passed)
		}
		for below, loss := range row.loss {
			assert.Less(t, gain(-below), -loss, "system %s at -%g MHz", row.system, below)
		}
		assert.Less(t, gain(row.sound), -45.0, "video at system %s's sound carrier", row.system)
	}
}

// A carrier that is frequency-modulated by one tone has Bessel functions for sidebands.
func TestSoundCarrier(t *testing.T) {
	for _, row := range table3 {
		const tone, level = 5000, 0.2
		c := config(t, "mono-625", rate, 1)
		c.RF = rf.Tuning{System: system(row.system), Offset: -1e6}
		c.Sound = sound.NewTone(standard.NewRate(tone, 1), level)
		s := beginning(t, c, chart(t, c, "flat:black"), 0.008)
		amplitude := func(n int) float64 { return cmplx.Abs(s.at((row.sound-1)*1e6+float64(n)*tone, 0.002, 0.008)) }
		index := level * row.deviation * 1e3 * math.Hypot(1, 2*math.Pi*tone*row.emphasis*1e-6) / tone
		want := []float64{math.J0(index), math.J1(index), math.Jn(2, index), math.Jn(3, index)}
		if row.deviation == 0 {
			want = []float64{1, level / 2, 0, 0}
		}
		c.Sound = sound.Silence{}
		carrier := cmplx.Abs(beginning(t, c, chart(t, c, "flat:black"), 0.002).at((row.sound-1)*1e6, 0, 0.002))
		row.power.check(t, 1/(carrier*carrier), row.system+" power ratio")
		for n, sideband := range want {
			assert.InDelta(t, math.Abs(sideband), amplitude(+n)/carrier, 0.004, "system %s, order +%d", row.system, n)
			assert.InDelta(t, math.Abs(sideband), amplitude(-n)/carrier, 0.004, "system %s, order -%d", row.system, n)
		}
	}
}

func TestFullBarsWithSoundDoNotClip(t *testing.T) {
	for _, row := range table3 {
		c := config(t, row.standard, rate, 1)
		c.RF, c.Sound = rf.Tuning{System: system(row.system), Offset: 1e5}, sound.NewTone(standard.NewRate(1000, 1), 1)
		// The bars should also use most of the range.
		for name, least := range map[string]float64{"bars100": 95, "multiburst": 0} {
			s, scale := beginning(t, c, chart(t, c, name), 0.006), c.Describe(pcm.S8, pcm.Full).Channels[0].CodesPerVolt
			var peak float64
			for i := 0; i < len(s.x); i += 2 {
				peak = max(peak, scale*math.Hypot(float64(s.x[i]), float64(s.x[i+1])))
			}
			span{least, 127}.check(t, peak, "the peak code of "+name+" in system "+row.system)
		}
	}
}

func TestModulatedPiecesJoinUp(t *testing.T) {
	c := config(t, "ntsc", 12_345_679, 6)
	c.RF, c.Sound, c.Jobs = rf.Tuning{System: system("m"), Offset: -1e6}, sound.NewTone(standard.NewRate(47, 1), 0.9), 3
	source := chart(t, c, "bars")
	whole := samples(t, c, source, 1<<22)
	c.Frames, c.Jobs = 5, 1
	first := samples(t, c, source, 99_999)
	c.StartFrame, c.Frames = 5, 1
	assert.True(t, slices.Equal(whole, append(first, samples(t, c, source, 3000)...)))
}
