package chain_test

import (
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/cvbsgen/cvbsgen/dsp"
	"github.com/cvbsgen/cvbsgen/internal/chain/impair"
	"github.com/cvbsgen/cvbsgen/internal/testkit"
	"github.com/cvbsgen/cvbsgen/picture"
	"github.com/cvbsgen/cvbsgen/standard"
)

// These tests check each impairment by arithmetic on the samples, against the clean signal.

const (
	us     = 1e-6
	line   = 64 * us
	fscPAL = 4433618.75
)

// impaired returns a frame of a pattern with its test lines.
func impaired(t *testing.T, name, pattern string, impairments ...string) testkit.Trace {
	c := config(t, name, rate, 1)
	c.VITS = true
	require.NoError(t, c.Impair(1, impairments...))
	return testkit.Trace{Samples: samples(t, c, chart(t, c, pattern), 1<<20), Rate: rate}
}

// on returns a trace with its times counted from the nominal 0H of a line.
func on(x testkit.Trace, number int) testkit.Trace { return x.From(float64(number-1) * line) }

// chroma fits the subcarrier between two times, in µs, on a line.
func chroma(x testkit.Trace, number int, from, to float64) testkit.Sine {
	start := float64(number-1) * line
	return x.Window(start+from*us, start+to*us).Fit(fscPAL)
}

func difference(a, b testkit.Trace) testkit.Trace {
	x := testkit.Mapped(a.Samples, func(i int, v float64) float64 { return v - float64(b.Samples[i]) })
	return testkit.Trace{Samples: x, Rate: a.Rate}
}

func TestInsertionLinesOf625(t *testing.T) {
	x := impaired(t, "pal", "flat:black")
	for at, millivolts := range map[float64]float64{
		11.7: 0, 12: 350, 17: 700, 22: 350, 25.9: 350, 26: 700, 26.1: 350, 36: 0, 40: 70, 42: 140, 50: 420, 59: 700,
	} {
		assert.InDelta(t, millivolts, 1000*on(x, 17).At(at*us), 3, "line 17 at %g µs", at)
	}
	for i, megahertz := range []float64{0.5, 1, 2, 4, 4.8, 5.8} {
		start := (24 + 6*float64(i)) * us
		packet := on(x, 18).From(start).Window(0.4*us, 3.6*us).Fit(megahertz * 1e6)
		got := []float64{packet.Level, packet.Amplitude, packet.Phase / 1000}
		assert.InDeltaSlice(t, []float64{0.35, 0.21, 0}, got, 1e-4, "%g MHz", megahertz)
	}
	for _, c := range []struct {
		number              int
		from, level, swings float64
	}{
		{330, 33, 0, 280}, {330, 49, 420, 280},
		{331, 15.3, 350, 140}, {331, 19.3, 350, 420}, {331, 24, 350, 700}, {331, 40, 350, 420},
	} {
		fit := chroma(x, c.number, c.from, c.from+1.5)
		got := []float64{1000 * fit.Level, 2000 * fit.Amplitude, fit.Phase}
		assert.InDeltaSlice(t, []float64{c.level, c.swings, 60}, got, 0.1, c)
	}
}

func TestInsertionLinesOf525(t *testing.T) {
	const period, fsc = 1001 / 15750e3, 315e6 / 88
	x := impaired(t, "ntsc", "flat:black")
	for _, c := range []struct{ number, from, level, swing, phase float64 }{
		{17, 20, 100, 0, 0}, {17, 43, 0, 40, 180}, {17, 52.3, 54, 40, 180}, {17, 58.2, 90, 40, 180},
		{280, 13, 100, 0, 0}, {280, 47, 50, 20, 90}, {280, 51, 50, 40, 90}, {280, 56, 50, 80, 90},
		{19, 20, 70, 40, 180}, {282, 40, 50, 0, 0}, {282, 50, 7.5, 0, 0},
	} {
		start := (c.number-1)*period + c.from*us
		fit := x.Window(start, start+1.5*us).Fit(fsc)
		assert.InDeltaSlice(t, []float64{c.level, c.swing}, []float64{140 * fit.Level, 280 * fit.Amplitude}, 0.02, c)
		assert.InDelta(t, 0, fit.Amplitude*testkit.Wrap(fit.Phase-c.phase), 0.005, c)
	}
}

func TestInsertionChangesOnlyItsOwnLines(t *testing.T) {
	for _, name := range []string{"pal", "secam", "mono-625"} {
		c := config(t, name, rate, 1)
		without := testkit.Trace{Samples: samples(t, c, chart(t, c, "bars"), 1<<20)}
		added := difference(impaired(t, name, "bars"), without)
		for number := 1; number <= 625; number++ {
			peak := on(added, number).Window(0, line-us).Peak()
			assert.Equal(t, slices.Contains([]int{17, 18, 330, 331}, number), peak > 0, "%s line %d", name, number)
		}
		assert.InDelta(t, 0.21, chroma(added, 331, 40, 55).Amplitude, 1e-4, name)
	}
}

func TestChannelImpairments(t *testing.T) {
	clean := impaired(t, "pal", "bars")
	for impairment, f := range map[string]func(i int, v float64) float64{
		"gain=-6.0206dB,offset=0.1V": func(_ int, v float64) float64 { return v/2 + 0.1 },
		"hum=40mV": func(i int, v float64) float64 {
			return v + 0.02*math.Sin(2*math.Pi*50*clean.Time(i))
		},
		"hum=1IRE@15.7k": func(i int, v float64) float64 {
			return v + math.Sin(2*math.Pi*15700*clean.Time(i))/280
		},
		"clip=600@-200": func(_ int, v float64) float64 { return min(max(v, -0.2), 0.6) },
	} {
		want := testkit.Trace{Samples: testkit.Mapped(clean.Samples, f)}
		assert.Less(t, difference(impaired(t, "pal", "bars", impairment), want).Peak(), 1e-6, impairment)
	}

	ghosts := on(difference(impaired(t, "pal", "bars", "echo=-20dB@1.83,echo=-5%@-0.7us"), clean), 17)
	for at := 5 * us; at < 60*us; at += 0.13 * us {
		require.InDelta(t, 0.1*on(clean, 17).At(at-1.83*us)-0.05*on(clean, 17).At(at+0.7*us), ghosts.At(at), 2e-4)
	}

	ramp := on(impaired(t, "pal", "ramp", "bits=4"), 100).Window(0, line)
	codes := slices.Compact(slices.Sorted(slices.Values(ramp.Samples)))
	for i, level := range codes {
		assert.InDelta(t, -0.3+float64(i)*1.2338/15, level, 1e-3)
	}
	assert.Len(t, codes, 13) // up to white
}

func TestBandwidthAndTilt(t *testing.T) {
	narrow := on(impaired(t, "pal", "flat:black", "bandwidth=4M"), 18)
	assert.InDelta(t, -3.01, testkit.Decibels(narrow.From(42*us).Window(1.5*us, 4*us).Fit(4e6).Amplitude/0.21), 0.02)
	low := narrow.From(30*us).Window(1.5*us, 3.5*us).Fit(1e6)
	assert.InDeltaSlice(t, []float64{0.21, 0}, []float64{low.Amplitude, low.Phase / 1000}, 2e-4)

	for _, percent := range []string{"3", "-1.5"} {
		x := on(impaired(t, "pal", "flat:black", "tilt="+percent), 330)
		bar := x.At(17*us) - x.Window(33*us, 39*us).Fit(fscPAL).Level
		assert.InDelta(t, map[string]float64{"3": 3, "-1.5": -1.5}[percent], 100*(x.At(13*us)-x.At(17*us))/bar, 0.03)
	}
}

func TestNoise(t *testing.T) {
	for _, rate := range []int64{9_800_000, 13_500_000, 40_000_000} {
		c := config(t, "ntsc", rate, 1)
		source := chart(t, c, "bars")
		clean := testkit.Trace{Samples: samples(t, c, source, 1<<20)}
		require.NoError(t, c.Impair(1, "noise=33dB"))
		noise := difference(testkit.Trace{Samples: samples(t, c, source, 1<<20)}, clean).Samples
		mean, variance := dsp.Moments(noise)
		fourthPower := func(_ int, v float64) float64 { return v * v * v * v / (variance * variance) }
		kurtosis, _ := dsp.Moments(testkit.Mapped(noise, fourthPower))
		assert.InDelta(t, 33, testkit.Decibels(100.0/140/math.Sqrt(variance)), 0.05)
		assert.InDelta(t, 0, mean, 2e-4)
		assert.InDelta(t, 3, kurtosis, 0.05, "Gaussian noise has a kurtosis of 3")
	}
}

func TestColourImpairments(t *testing.T) {
	clean := impaired(t, "pal", "bars")
	type change struct{ gain, turn float64 }
	for impairment, want := range map[string]struct{ burst, black, white, cyan change }{
		"chroma-gain=-20":       {change{0.8, 0}, change{0.8, 0}, change{0.8, 0}, change{0.8, 0}},
		"chroma-phase=15":       {change{1, 0}, change{1, 15}, change{1, 15}, change{1, 15}},
		"sch=-40":               {change{1, -40}, change{1, -40}, change{1, -40}, change{1, -40}},
		"burst-level=-6.0206dB": {change{0.5, 0}, change{1, 0}, change{1, 0}, change{1, 0}},
		"diff-gain=-10%,diff-phase=20": {
			change{1, 0}, change{1, 0}, change{0.9, 20}, change{1 - 0.1*368/700, 20.0 * 368 / 700},
		},
	} {
		x := impaired(t, "pal", "bars", impairment)
		check := func(want change, number int, from float64) {
			before, after := chroma(clean, number, from, from+1.3), chroma(x, number, from, from+1.3)
			assert.InDelta(t, want.gain, after.Amplitude/before.Amplitude, 2e-4, "%s on line %d", impairment, number)
			turn := testkit.Wrap(after.Phase - before.Phase)
			assert.InDelta(t, want.turn, turn, 0.02, "%s on line %d", impairment, number)
			assert.InDelta(t, before.Level, after.Level, 1e-4)
		}
		check(want.burst, 100, 6.1)
		check(want.black, 330, 35)
		check(want.white, 330, 57)
		check(want.cyan, 100, 26)
		check(want.cyan, 101, 26)
	}
}

// channels returns luma and chroma apart.
func channels(t *testing.T, name string, source picture.Source, impairments ...string) (yc [2]testkit.Trace) {
	c := config(t, name, rate, 1)
	c.SeparateYC, c.VITS = true, true
	require.NoError(t, c.Impair(1, impairments...))
	if source == nil {
		source = chart(t, c, "pulse-bar")
	}
	for i, v := range samples(t, c, source, 1<<20) {
		yc[i%2].Samples, yc[i%2].Rate = append(yc[i%2].Samples, v), rate
	}
	return yc
}

func TestChromaDelay(t *testing.T) {
	centroid := func(x testkit.Trace) float64 {
		var sum, moment float64
		for i, v := range x.Samples {
			sum, moment = sum+float64(v*v), moment+float64(v*v)*x.Time(i)
		}
		return moment / sum
	}
	yc := channels(t, "pal", nil, "chroma-delay=137ns")
	for _, number := range []int{17, 100} {
		lumaPulse, chromaPulse := on(yc[0], number).Window(28*us, 36*us), on(yc[1], number).Window(28*us, 36*us)
		assert.InDelta(t, 137e-9, centroid(chromaPulse)-centroid(lumaPulse), 0.3e-9)
	}
}

// A colour difference of one frequency gives two sidebands.
type chromaGrating struct{ grating }

func (g chromaGrating) Field(int64) (picture.Picture, error) { return g, nil }

func (g chromaGrating) Trace(dst []float32, signal picture.Mix, y int, from, step standard.Seconds) {
	g.grating.Trace(dst, picture.Mix{Y: signal.U}, y, from, step)
	dsp.Scale(dst, dst, 1, float32(-signal.U/2))
}

func TestChromaBandwidth(t *testing.T) {
	source := chromaGrating{grating{picture.NewFrame(config(t, "pal", rate, 1).Standard.Raster.Grid), 0.5e6}}
	sideband := on(channels(t, "pal", source, "chroma-bandwidth=500k")[1], 100).Window(16*us, 56*us).Fit(fscPAL + 0.5e6)
	assert.InDelta(t, -3.01, testkit.Decibels(sideband.Amplitude/(0.7*0.3/2)), 0.05)
}

func TestLumaAndChromaStillAddUp(t *testing.T) {
	const impairments = "diff-phase=20,chroma-delay=100,echo=10,bandwidth=4M,tilt=2," +
		"hum=30,gain=-10,offset=5,vhs,noise=120"
	yc := channels(t, "pal", nil, impairments)
	assert.Less(t, difference(difference(impaired(t, "pal", "pulse-bar", impairments), yc[0]), yc[1]).Peak(), 2e-5)
}

// lateness returns how late each 0H is, from line 6 to line 310.
func lateness(x testkit.Trace) (late []float64) {
	for number, last := 6, 0.0; number <= 310; number++ {
		last = on(x, number).Crossing(-0.15, last-1.2*us, last+4*us)
		late = append(late, last)
	}
	return late
}

func TestTimeBaseImpairments(t *testing.T) {
	for impairment, want := range map[string]func(n float64) float64{
		"line-rate=300ppm": func(n float64) float64 { return n * line * (1/1.0003 - 1) },
		"wow=0.1%@80Hz": func(n float64) float64 {
			return -0.001 / (2 * math.Pi * 80) * math.Sin(2*math.Pi*80*n*line)
		},
		"head-switch=3us": func(n float64) float64 { return 3 * us * (float64(int(n/306)) - n/312.5) },
	} {
		for i, late := range lateness(impaired(t, "pal", "flat:black", impairment)) {
			require.InDelta(t, want(float64(i+5)), late, 1e-9, "%s on line %d", impairment, i+6)
		}
	}
	var jitter []float32
	for _, late := range lateness(impaired(t, "pal", "flat:black", "jitter=30ns")) {
		jitter = append(jitter, float32(late*1e9))
	}
	_, variance := dsp.Moments(jitter)
	assert.InEpsilon(t, 30, math.Sqrt(variance), 3/math.Sqrt(2*305)) // three standard errors
}

func TestTheSubcarrierMovesWithTheLinesUnlessItIsColourUnder(t *testing.T) {
	want := chroma(impaired(t, "pal", "flat:red"), 300, 20, 50).Phase
	fast := impaired(t, "pal", "flat:red", "line-rate=100")
	under := impaired(t, "pal", "flat:red", "line-rate=100,colour-under")
	assert.InDelta(t, want, fast.Window(299*line+20*us, 299*line+50*us).Fit(fscPAL*1.0001).Phase, 0.02)
	assert.InDelta(t, want, chroma(under, 300, 20, 50).Phase, 0.02)
}

func TestWeakAndMissingPulses(t *testing.T) {
	x := impaired(t, "pal", "flat:black", "sync-level=40%,missing-sync=20%,missing-burst=50%")
	var syncs, bursts float64
	for number := 7; number <= 306; number++ {
		if tip := on(x, number).At(2 * us); tip != 0 {
			syncs++
			assert.InDelta(t, -0.12, tip, 1e-6)
		} else {
			assert.Zero(t, on(x, number).Window(-us, 5*us).Peak(), "no part of the pulse is left")
		}
		bursts += math.Round(chroma(x, number, 6.1, 7.4).Amplitude / 0.15)
	}
	assert.InDelta(t, 240, syncs, 3*math.Sqrt(300*0.2*0.8))
	assert.InDelta(t, 150, bursts, 3*math.Sqrt(300*0.5*0.5))
}

func TestACutLosesAPartOfAField(t *testing.T) {
	const lost = 125.37 * line
	clean, x := impaired(t, "pal", "bars"), impaired(t, "pal", "bars", "cut=1ms")
	assert.InDelta(t, float64(len(clean.Samples))-lost*rate, len(x.Samples), 1)
	assert.Equal(t, clean.Window(0, 78*line).Samples, x.Window(0, 78*line).Samples)
	for at := 204.1 * line; at < 624*line; at += 0.731 * line {
		require.InDelta(t, clean.At(at), x.At(at-lost), 2e-3)
	}
}

func TestDropoutsLieWhereTheyAreListed(t *testing.T) {
	c := config(t, "mono-625", rate, 1)
	require.NoError(t, c.Impair(1, "dropouts=2500"))
	clean := impaired(t, "mono-625", "flat:grey")
	changed, count := difference(impaired(t, "mono-625", "flat:grey", "dropouts=2500"), clean), 0
	for number := 1; number <= 625; number++ {
		x, gate := on(changed, number), c.Faults.Dropout(c.Standard.Raster, int64(number-1))
		from, to := float64(gate.From), float64(gate.To)
		before, after := x.Window(0, max(from-0.4*us, 0.1*us)), x.Window(to+0.4*us, line-0.1*us)
		assert.Zero(t, max(before.Peak(), after.Peak()), "line %d", number)
		if gate.Opens() {
			count++
		}
		if middle := (from + to) / 2; number > 23 && number < 311 && middle > 12*us && middle < 61*us {
			assert.InDelta(t, 0.35, math.Abs(x.At(middle)), 0.005, "line %d", number)
		}
	}
	assert.InDelta(t, 100, count, 30)
}

func TestImpairmentsAreRepeatableAndJoinUp(t *testing.T) {
	for _, name := range []string{"ntsc", "secam", "nbtv"} {
		c := config(t, name, map[bool]int64{false: 12_345_679, true: 44100}[name == "nbtv"], 5)
		var all []string
		for _, k := range impair.Kinds {
			if k.Suits(c.Standard) && !slices.Contains([]string{"bandwidth", "pause", "search"}, k.Name) {
				all = append(all, k.Usage())
			}
		}
		bandwidth := map[bool]string{false: "4M", true: "3k"}[name == "nbtv"]
		everything := strings.Join(all, ",") + ",cut=0.1,echo=5@-40,bandwidth=" + bandwidth
		require.NoError(t, c.Impair(7, everything))
		c.Jobs = 3
		source := chart(t, c, "bars")
		whole := samples(t, c, source, 1<<22)
		c.Frames, c.Jobs = 4, 1
		first := samples(t, c, source, 77_777)
		c.StartFrame, c.Frames = 4, 1
		last := samples(t, c, source, 1<<20)
		assert.True(t, slices.Equal(whole, append(first, last...)), name)
		require.NoError(t, c.Impair(8, everything))
		assert.False(t, slices.Equal(last, samples(t, c, source, 1<<20)), "another seed")
	}
}
