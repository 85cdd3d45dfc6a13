package decoder_test

import (
	"errors"
	"fmt"
	"io"
	"math"
	"runtime"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/cvbsgen/cvbsgen/decoder"
	"github.com/cvbsgen/cvbsgen/dsp"
	"github.com/cvbsgen/cvbsgen/encoder"
	"github.com/cvbsgen/cvbsgen/internal/testkit"
	"github.com/cvbsgen/cvbsgen/picture/pattern"
	"github.com/cvbsgen/cvbsgen/standard"
	tvsync "github.com/cvbsgen/cvbsgen/sync"
)

const rate = 16_000_000

var colourSystems = []string{"pal", "ntsc", "secam"}

func TestAnyStartGainOffsetPolarityAndClock(t *testing.T) {
	signals := map[string][]float32{}
	for _, std := range broadcast() {
		signals[std.Name] = generate(t, std.Name, "bars", rate, 2)
	}
	testkit.Property(t, func(t *rapid.T) {
		std := rapid.SampledFrom(broadcast()).Draw(t, "standard")
		x := signals[std.Name]
		x = x[rapid.IntRange(0, len(x)/2).Draw(t, "start"):]
		size := math.Pow(10, rapid.Float64Range(-3, 4).Draw(t, "gain"))
		gain := size * rapid.SampledFrom([]float64{1, -1}).Draw(t, "polarity")
		offset := rapid.Float64Range(-20, 20).Draw(t, "offset")
		// Eight bits, with 200 codes to the volt.
		x = testkit.Mapped(x, func(_ int, v float64) float64 { return gain * (math.Round(200*v)/200 + offset) })
		claimed := rate + rapid.IntRange(-8000, 8000).Draw(t, "error of the clock")

		got := decode(t, x, claimed, decoder.Options{Standard: mustBeNamed(std)})
		require.Equal(t, std.Name, got.standard)
		require.NotEmpty(t, got.frames)
		require.Empty(t, got.gaps)
		if !strings.HasPrefix(std.Name, "mono") {
			require.Less(t, barError(got.frames[0], 24), 2.0)
		}
	})
}

func TestNoiseAndHum(t *testing.T) {
	for _, name := range colourSystems {
		// 24 dB of signal to noise within 5 MHz, and hum as large as sync.
		x := testkit.Mapped(testkit.Noisy(generate(t, name, "bars", rate, 3), 0.056), func(i int, v float64) float64 {
			return v + 0.15*math.Sin(2*math.Pi*50*float64(i)/rate)
		})
		got := decode(t, x, rate, decoder.Options{})
		assert.Equal(t, name, got.standard)
		assert.Empty(t, got.gaps, name)
		require.Len(t, got.frames, 3)
		assertBars(t, got.last(), 200, 2.5*barLimit(name))
	}
}

func TestEveryPatternIsRecognised(t *testing.T) {
	for _, name := range colourSystems {
		for _, info := range pattern.All() {
			got := decode(t, generate(t, name, info.Name, 13.5e6, 1), 13.5e6, decoder.Options{})
			assert.Equal(t, decoded{standard: name, frames: got.frames}, got, info.Name)
			assert.Len(t, got.frames, 1, info.Name)
		}
	}
}

func TestStandardsThatMustBeNamedPassForOthers(t *testing.T) {
	for name, takenFor := range map[string]string{
		"secam-sumdiff": "secam",
		"lineseq-525":   "mono-525",
		"lineseq-625":   "mono-625",
	} {
		assert.Equal(t, takenFor, decode(t, generate(t, name, "bars", rate, 1), rate, decoder.Options{}).standard)
	}
}

func TestADriftingTimeBase(t *testing.T) {
	for _, name := range colourSystems {
		// The line rate swings by ±1000 ppm, seven times a second.
		source := generate(t, name, "bars", 2*rate, 5)
		x, sinc := make([]float32, len(source)/2-2000), dsp.NewInterpolator(6, 1)
		for i := range x {
			const radians = 2 * math.Pi * 7 / rate
			x[i] = float32(sinc.At(source, 2*(float64(i)+1e-3/radians*(1-math.Cos(radians*float64(i))))))
		}
		got := decode(t, x, rate, decoder.Options{})
		assert.Empty(t, got.gaps)
		require.GreaterOrEqual(t, len(got.frames), 4)
		for _, f := range got.frames {
			assertBars(t, f, 12, barLimit(name))
		}
	}
}

func TestLinesThatJumpAbout(t *testing.T) {
	b := testkit.TextbookNTSC()
	b.Jitter = 60e-9
	assertBars(t, decode(t, b.Samples(rate, 1), rate, decoder.Options{}).last(), 1, 1)
}

func TestTheFlywheelCarriesOnThroughADropout(t *testing.T) {
	for _, level := range []float32{-0.3, 0, 0.9} {
		x := generate(t, "pal", "bars", rate, 2)
		dsp.Fill(x[1024*100+500:][:1024*10], level)
		got := decode(t, x, rate, decoder.Options{})
		require.Len(t, got.frames, 2, "%v", got.gaps)
		require.Len(t, got.gaps, 1)
		assert.InDelta(t, 101*64e-6, float64(got.gaps[0].From), 1e-6)
		assert.InDelta(t, 111*64e-6, float64(got.gaps[0].To), 1e-6)
		red := barColour(got.frames[0], 5, 184, 188, 2)
		assert.InDelta(t, 0.225, red.Y, 0.005, "red is right again two lines later")
		assertBars(t, got.frames[1], 4, 1)
	}
}

func TestLockIsRegainedAfterALoss(t *testing.T) {
	const frame = 640000
	for _, name := range []string{"pal", "secam"} {
		whole := generate(t, name, "bars", rate, 3)
		for what, between := range map[string][]float32{
			"a cut": nil, "silence": make([]float32, 1234567), "snow": testkit.Noisy(make([]float32, 1234567), 0.3),
		} {
			// The second piece has another gain and polarity, and begins one field before a frame.
			second := testkit.Mapped(whole[frame/2+77:], func(_ int, v float64) float64 { return 1 - v/2 })
			got := decode(t, slices.Concat(whole[:frame+frame/4], between, second), rate, decoder.Options{})
			require.Len(t, got.frames, 3, what)
			require.NotEmpty(t, got.gaps, what)
			assert.Equal(t, 2, got.skipped, what)
			assert.InDelta(t, 0.05, float64(got.gaps[0].From), 0.0002, what)
			assert.InDelta(t, 0.05+float64(len(between))/rate, float64(got.gaps[len(got.gaps)-1].To), 0.002, what)
			assertBars(t, got.frames[1], 12, barLimit(name))
		}
	}
}

func TestACutThatKeepsTheLineTiming(t *testing.T) {
	const line, frame = 1024, 640000
	x := generate(t, "pal", "bars", rate, 4)
	got := decode(t, slices.Concat(x[:frame+50*line], x[frame+251*line:]), rate, decoder.Options{})
	assertBars(t, got.last(), 4, 1)
	assertBars(t, got.frames[len(got.frames)-2], 4, 1)
}

func TestAChangeOfStandard(t *testing.T) {
	var x []float32
	for _, name := range []string{"mono-625", "pal", "secam", "ntsc", "pal-n"} {
		x = append(x, generate(t, name, "bars", rate, 2)...)
	}
	got := decode(t, x, rate, decoder.Options{})
	require.Len(t, got.frames, 8, "the other raster is left out")
	for _, frame := range []int{2, 3, 4, 5, 7} {
		assertBars(t, got.frames[frame], 12, 1)
	}
	assert.Equal(t, "pal-n", got.standard)
	assert.InDelta(t, 0.24+2/29.97, float64(got.gaps[len(got.gaps)-1].To), 0.02)

	_, err := decoder.New(testkit.Reader(x), hertz(rate), decoder.Options{Standard: new(lookup(t, "ntsc"))})
	assert.ErrorContains(t, err, "it has 625 lines, and ntsc has 525")
}

func TestWhatIsNotVideo(t *testing.T) {
	silence := make([]float32, 2e6)
	tones := func(i int, _ float64) float64 {
		return 0.3*math.Sin(float64(i)*0.0627) + 0.2*math.Sin(float64(i)*0.0094)
	}
	for message, x := range map[string][]float32{
		"only silence":                     silence,
		"levels from -0.5 to 0.5":          testkit.Mapped(silence, tones),
		"with no pulses at a line rate":    testkit.Noisy(silence, 0.2),
		"at a line rate but no field sync": slices.Repeat(generate(t, "pal", "bars", rate, 1)[100*1024:104*1024], 300),
		"only a few samples":               {1, 2, 3},
	} {
		_, err := decoder.New(testkit.Reader(x), hertz(rate), decoder.Options{})
		assert.ErrorIs(t, err, tvsync.ErrNoSignal)
		assert.ErrorContains(t, err, message)
	}
	_, err := decoder.New(testkit.Reader(silence), hertz(8000), decoder.Options{})
	assert.ErrorContains(t, err, "no video signal found: a sample rate of 8 kHz is too low")
}

func TestTheRangeOfRates(t *testing.T) {
	for _, c := range []struct {
		name string
		rate int
	}{{"mono-625", 2.6e6}, {"mono-525", 4e6}, {"pal", 11.5e6}, {"ntsc", 9.8e6}, {"secam", 11.5e6}, {"pal", 200e6}} {
		got := decode(t, generate(t, c.name, "bars", c.rate, 1), c.rate, decoder.Options{})
		require.Equal(t, c.name, got.standard)
		assert.InDelta(t, 0.5257, barColour(got.last(), 2, 100, 200, 1).Y, 0.005, "%+v", c)
	}
}

func TestJobsChangeNothing(t *testing.T) {
	for _, name := range colourSystems {
		x := generate(t, name, "testcard", rate, 1)
		one := decode(t, x, rate, decoder.Options{Jobs: 1}).last()
		many := decode(t, x, rate, decoder.Options{Jobs: 5}).last()
		assert.True(t, slices.Equal(slices.Concat(one.Y, one.U, one.V), slices.Concat(many.Y, many.U, many.V)), name)
	}
}

type broken struct{ *testkit.Samples }

var errBroken = errors.New("broken")

func (b broken) Read(p []float32) (int, error) {
	if n, err := b.Samples.Read(p); err == nil {
		return n, nil
	}
	return 0, errBroken
}

func TestErrors(t *testing.T) {
	x := generate(t, "pal", "bars", rate, 2)
	d, err := decoder.New(broken{testkit.Reader(x[:1e6])}, hertz(rate), decoder.Options{})
	require.NoError(t, err)
	_, err = d.Next()
	require.NoError(t, err)
	_, err = d.Next()
	assert.Equal(t, errBroken, err)

	for message, opts := range map[string]decoder.Options{
		"choose from delay-line, simple, adaptive": {Method: decoder.Comb},
		"standard.Lookup":                          {Standard: &standard.Standard{}},
		"jobs":                                     {Jobs: -1},
	} {
		_, err = decoder.New(testkit.Reader(x), hertz(rate), opts)
		assert.ErrorContains(t, err, message)
	}
}

func TestMemoryDoesNotGrowWithDuration(t *testing.T) {
	enc, err := encoder.New(lookup(t, "ntsc"), patternFor(t, "ntsc", "bars"), encoder.Options{})
	require.NoError(t, err)
	d, err := decoder.New(enc, enc.Rate(), decoder.Options{})
	require.NoError(t, err)
	heapAfter := func(frames int) float64 {
		for range frames {
			_, err := d.Next()
			require.NoError(t, err)
		}
		var stats runtime.MemStats
		runtime.GC()
		runtime.ReadMemStats(&stats)
		return float64(stats.HeapAlloc)
	}
	assert.InDelta(t, heapAfter(3), heapAfter(15), 1e6)
	runtime.KeepAlive(d)
}

func BenchmarkFrame(b *testing.B) {
	for _, name := range colourSystems {
		b.Run(name, func(b *testing.B) {
			x := generate(b, name, "testcard", 17734475, 4)
			for b.Loop() {
				decode(b, x, 17734475, decoder.Options{Jobs: 1})
			}
		})
	}
}

// The decoder works out the standard for itself.
func Example() {
	secam, _ := standard.Lookup("secam")
	orange, _ := pattern.New("flat:orange", secam)
	signal, _ := encoder.New(secam, orange, encoder.Options{Frames: 2})

	d, _ := decoder.New(signal, signal.Rate(), decoder.Options{})
	for frame, err := d.Next(); !errors.Is(err, io.EOF); frame, err = d.Next() {
		fmt.Printf("%s, %d × %d, luma %.2f\n", d.Standard().Name, frame.Width, frame.Height, frame.Slice(288).Y[360])
	}
	// Output:
	// secam, 720 × 576, luma 0.68
	// secam, 720 × 576, luma 0.68
}
