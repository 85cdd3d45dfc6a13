package encoder_test

import (
	"math"
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/cvbsgen/cvbsgen/encoder"
	"github.com/cvbsgen/cvbsgen/internal/testkit"
	"github.com/cvbsgen/cvbsgen/picture"
	"github.com/cvbsgen/cvbsgen/standard"
)

func TestGratingHasNoSpurs(t *testing.T) {
	w := newWorst(t)
	for _, f := range []figures{pal, ntsc} {
		for _, rate := range []string{"13.5M", "13500001", "4fsc", "16M", "20M", "191M/7", "100M"} {
			c := record(t, f, rate, grating(t, f, 2e6, picture.Colour{Y: 0.4}), encoder.Options{})
			for line := 100; line < 104; line++ {
				active := c.line(line).Window(12*us, 61*us)
				w.add("spur, as a ratio", math.Pow(10, active.WorstSpur(2e6)/20))
				assert.InDelta(t, 0, active.Fit(2e6).Phase/360/2e6, 0.1*ns, "pixels lie where BT.601 puts them")
			}
		}
	}
	w.below("spur, as a ratio", math.Pow(10, -70.0/20))
}

func TestAColourGratingHasNoSpurs(t *testing.T) {
	for _, f := range []figures{pal, ntsc} {
		for _, tone := range []float64{0.5e6, 1.3e6, 2e6} {
			source := grating(t, f, tone, picture.Colour{U: 0.3})
			active := record(t, f, "20M", source, encoder.Options{}).line(100).Window(14*us, 58*us)
			// What is left when both sidebands are taken away, against the size of the grating.
			rest := active
			for _, sideband := range []float64{f.fsc() - tone, f.fsc() + tone, f.fsc() - tone, f.fsc() + tone} {
				s := rest.Fit(sideband)
				rest.Samples = testkit.Mapped(rest.Samples, func(i int, v float64) float64 {
					return v - s.Level - s.Amplitude*math.Sin(2*math.Pi*sideband*active.Time(i)+s.Phase*math.Pi/180)
				})
			}
			spurs := testkit.Decibels(2 * rest.Fit(1e3).Residual / (0.3 * (f.white - f.black)))
			t.Logf("%s %g Hz: %.1f dB", f.name, tone, spurs)
			assert.Less(t, spurs, -70.0)
		}
	}
}

// A hard edge in the pixels must come at the same time after 0H on every line,
// whatever fraction of a sample that line starts on.
func TestAnEdgeDoesNotShimmer(t *testing.T) {
	frame := paint(t, mono525, func(time float64, _ int) picture.Colour {
		return picture.Colour{Y: math.Min(1, math.Floor(time/(405.5/13.5e6)))}
	})
	w := newWorst(t)
	for _, rate := range []string{"12M", "14M", "16M", "20M"} {
		c := record(t, mono525, rate, frame, encoder.Options{})
		for line := 30; line < 260; line++ {
			w.add("edge position, ns", (c.line(line).Crossing((c.white+c.black)/2, 25*us, 35*us)-405.5/13.5e6)/ns)
		}
	}
	w.below("edge position, ns", 0.11)
}

func lumaGain(t *testing.T, f figures, rate string, frequency float64, opts encoder.Options) float64 {
	opts.SeparateYC = f.name != "mono-625"
	c := record(t, f, rate, grating(t, f, frequency, picture.Colour{Y: 0.4}), opts)
	if opts.SeparateYC {
		c.trace.Samples = everySecond(c.trace.Samples)
	}
	active := c.line(100).Window(15*us, 58*us)
	return testkit.Decibels(math.Sqrt2 * active.Fit(1e3).Residual / (0.4 * (f.white - f.black)))
}

func everySecond(samples []float32) (half []float32) {
	for i := 0; i < len(samples); i += 2 {
		half = append(half, samples[i])
	}
	return half
}

func TestLumaResponse(t *testing.T) {
	var plain encoder.Options
	for _, frequency := range []float64{1e6, 3e6, 4.43e6, 5e6} {
		assert.InDelta(t, 0, lumaGain(t, pal, "4fsc", frequency, plain), 0.05)
	}
	assert.Less(t, lumaGain(t, pal, "12M", 6.3e6, plain), -55.0, "what the rate cannot carry is removed, not folded")
	assert.Less(t, lumaGain(t, mono625, "4M", 2.5e6, plain), -55.0)

	limited := encoder.Options{LumaBandwidth: 3 * standard.Megahertz}
	assert.InDelta(t, 0, lumaGain(t, pal, "4fsc", 1e6, limited), 0.05)
	assert.InDelta(t, -3, lumaGain(t, pal, "4fsc", 3e6, limited), 0.1)
	assert.Less(t, lumaGain(t, pal, "4fsc", 4.5e6, limited), -30.0)
}

func TestLumaNotch(t *testing.T) {
	notch := encoder.Options{LumaNotch: encoder.On}
	assert.Less(t, lumaGain(t, pal, "4fsc", 4433618.75, notch), -50.0)
	assert.Less(t, lumaGain(t, ntsc, "4fsc", 3579545, notch), -50.0)
	assert.InDelta(t, 0, lumaGain(t, pal, "4fsc", 2e6, notch), 0.1)

	assert.Less(t, lumaGain(t, secam, "16M", 4286e3, encoder.Options{}), -50.0)
	for _, limit := range []float64{3900e3, 4756e3} {
		assert.Less(t, lumaGain(t, secam, "16M", limit, encoder.Options{}), -12.0)
	}
	assert.InDelta(t, 0, lumaGain(t, secam, "16M", 4286e3, encoder.Options{LumaNotch: encoder.Off}), 0.05)
}

func TestLumaFiltersActOnPatternsToo(t *testing.T) {
	packet := func(opts encoder.Options, start, frequency float64) float64 {
		c := record(t, mono625, "16M", patternFor(t, "mono-625", "multiburst"), opts)
		return 2 * c.line(100).Window(start+1.5*us, start+4*us).Fit(frequency).Amplitude
	}
	assert.InDelta(t, 420*mV, packet(encoder.Options{}, 54*us, 5.8e6), 0.1*mV)
	limited := encoder.Options{LumaBandwidth: 4 * standard.Megahertz}
	assert.InDelta(t, 420*mV, packet(limited, 30*us, 1e6), mV)
	assert.InDelta(t, 420*mV/math.Sqrt2, packet(limited, 42*us, 4e6), mV)
}
