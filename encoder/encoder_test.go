package encoder_test

import (
	"encoding/binary"
	"errors"
	"io"
	"math"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/cvbsgen/cvbsgen/dsp"
	"github.com/cvbsgen/cvbsgen/encoder"
	"github.com/cvbsgen/cvbsgen/internal/testkit"
	"github.com/cvbsgen/cvbsgen/oscillator"
	"github.com/cvbsgen/cvbsgen/picture"
	"github.com/cvbsgen/cvbsgen/standard"
	tvsync "github.com/cvbsgen/cvbsgen/sync"
)

func TestPiecesJoinUpAtAnyNumberOfJobs(t *testing.T) {
	testkit.Property(t, func(t *rapid.T) {
		f := rapid.SampledFrom(everyOne).Draw(t, "standard")
		spec := rapid.SampledFrom([]string{"bars", "zoneplate", "smpte", "testcard"}).Draw(t, "pattern")
		whole := encoder.Options{
			Rate:       standard.NewRate(rapid.Int64Range(12e6*7, 15e6*7).Draw(t, "rate"), 7),
			StartFrame: rapid.Int64Range(0, 40).Draw(t, "start"), Frames: 2, Jobs: 1,
		}
		if carriers := lookup(t, f.name).Subcarriers(); len(carriers) > 0 {
			whole.Oscillator = oscillator.Tuning{
				CrystalError: oscillator.PPM(rapid.Float64Range(-200, 200).Draw(t, "ppm")),
				ColdStart:    carriers[0].Locked && rapid.Bool().Draw(t, "cold"),
			}
			whole.Oscillator.StartPhase = map[bool]standard.Degrees{true: 120}[whole.Oscillator.ColdStart]
		}
		if rapid.Bool().Draw(t, "clock80") {
			whole.Clock80 = new(tvsync.Clock80)
		}
		second := whole
		second.StartFrame, second.Frames, second.Jobs = whole.StartFrame+1, 1, rapid.IntRange(2, 5).Draw(t, "jobs")
		all := readAll(t, f.name, patternFor(t, f.name, spec), whole)
		piece := readAll(t, f.name, patternFor(t, f.name, spec), second)

		perFrame := float64(whole.Rate.Hertz()) * f.period() * float64(f.lines)
		boundary := func(frame int64) int { return int(math.Ceil(float64(frame)*perFrame - 1e-7)) }
		require.Len(t, all, boundary(whole.StartFrame+2)-boundary(whole.StartFrame))
		require.True(t, slices.Equal(all[boundary(second.StartFrame)-boundary(whole.StartFrame):], piece))
	})
}

func TestSampleZeroIsHalfWayDownSync(t *testing.T) {
	for _, f := range everyOne {
		samples := readAll(t, f.name, patternFor(t, f.name, "bars"), encoder.Options{Frames: 1})
		assert.InDelta(t, f.sync/2, samples[0], 1e-7)
	}
}

func TestDefaultRates(t *testing.T) {
	for name, samples := range map[string]int64{
		"pal": 709379, "secam": 709379, "ntsc": 477750, "pal-m": 477225, "mono-625": 540000,
	} {
		enc, err := encoder.New(lookup(t, name), patternFor(t, name, "black"), encoder.Options{Frames: 1})
		require.NoError(t, err)
		assert.Equal(t, samples, enc.Len(), name)
	}
}

func TestSeparateChannelsAddUpToComposite(t *testing.T) {
	for _, name := range []string{"pal", "secam"} {
		composite := readAll(t, name, patternFor(t, name, "bars"), encoder.Options{Frames: 1})
		both := readAll(t, name, patternFor(t, name, "bars"), encoder.Options{Frames: 1, SeparateYC: true})
		luma, sum := testkit.Trace{Samples: everySecond(both), Rate: 17734475}, everySecond(both[1:])
		for i := range sum {
			sum[i] += luma.Samples[i] - composite[i]
		}
		assert.Less(t, testkit.Trace{Samples: sum}.Peak(), 2e-7, "%s: the rounding of float32", name)
		low, high := luma.From(100*64*us).Window(19*us, 22*us).Range()
		assert.InDelta(t, low, high, 0.1*mV, "no subcarrier on luma")
	}
}

// failing is a source that ends or fails at a field.
type failing struct {
	picture.Source
	at  int64
	err error
}

func (f failing) Field(n int64) (picture.Picture, error) {
	if n >= f.at {
		return nil, f.err
	}
	return f.Source.Field(n)
}

func TestTheEndOfTheSourceComesAfterItsSamples(t *testing.T) {
	for _, end := range []error{io.EOF, errors.New("broken")} {
		enc, err := encoder.New(lookup(t, "pal"), failing{patternFor(t, "pal", "bars"), 4, end}, encoder.Options{})
		require.NoError(t, err)
		total, buffer := 0, make([]float32, 99991)
		for err == nil {
			var n int
			n, err = enc.Read(buffer)
			total += n
		}
		assert.Equal(t, 2*709379, total)
		assert.Equal(t, end, err)
	}
}

func TestBadArgumentsAreErrors(t *testing.T) {
	bars := patternFor(t, "pal", "bars")
	for _, c := range []struct {
		name string
		opts encoder.Options
		says string
	}{
		{"pal", encoder.Options{Rate: standard.NewRate(11467237, 1)}, "at least 11.5 MHz"},
		{"pal", encoder.Options{Rate: standard.NewRate(200000001, 1)}, "200 MHz"},
		{"pal", encoder.Options{StartFrame: -1}, "out of range"},
		{"pal", encoder.Options{StartFrame: 5, Frames: math.MaxInt64}, "out of range"},
		{"pal", encoder.Options{Jobs: -1}, "jobs"},
		{"pal", encoder.Options{LumaBandwidth: standard.Hertz(math.NaN())}, "luma bandwidth"},
		{"pal", encoder.Options{Oscillator: oscillator.Tuning{CrystalError: oscillator.PPM(math.NaN())}}, "crystal"},
		{"pal", encoder.Options{NarrowQ: true}, "NTSC's"},
		{"pal", encoder.Options{NoFieldIdent: true}, "SECAM's"},
		{"pal-60", encoder.Options{Oscillator: oscillator.Tuning{ColdStart: true}}, "runs free"},
		{"mono-625", encoder.Options{SeparateYC: true}, "no chroma"},
		{"mono-625", encoder.Options{LumaNotch: encoder.On}, "no subcarrier"},
	} {
		_, err := encoder.New(lookup(t, c.name), bars, c.opts)
		assert.ErrorContains(t, err, c.says)
	}
	_, err := encoder.New(standard.Standard{}, bars, encoder.Options{})
	assert.ErrorContains(t, err, "standard.Lookup")
	_, err = encoder.New(lookup(t, "pal"), nil, encoder.Options{})
	assert.ErrorContains(t, err, "no picture source")

	enc, err := encoder.New(lookup(t, "ntsc"), bars, encoder.Options{})
	require.NoError(t, err)
	_, err = enc.Read(make([]float32, 1))
	assert.ErrorContains(t, err, "486 rows")
}

func TestEveryFilterCanBeBuiltAtEveryRate(t *testing.T) {
	testkit.Property(t, func(t *rapid.T) {
		std := rapid.SampledFrom(standard.All()).Draw(t, "standard")
		least := standard.Hertz(100 * math.Round(float64(std.Raster.Grid.Clock.Hertz())/2700)) // 500 kHz at 13.5 MHz
		opts := encoder.Options{
			Rate:          standard.NewRate(int64(std.MinRate())+1+rapid.Int64Range(0, 20e6).Draw(t, "extra rate"), 1),
			LumaBandwidth: rapid.SampledFrom([]standard.Hertz{0, 0, 1, 4, 20}).Draw(t, "bandwidth factor") * least,
			LumaNotch:     encoder.Switch(rapid.IntRange(0, min(len(std.Subcarriers()), 1)).Draw(t, "notch")),
		}
		_, err := encoder.New(std, picture.NewFrame(std.Raster.Grid), opts)
		require.NoError(t, err)
	})
}

// words packs 16-bit codes.
type words struct{}

func (words) Size() int { return 2 }

func (words) Pack(codes []byte, volts []float32) {
	dsp.Quantiser{Bytes: 2, Gain: 32767, Low: -32768, High: 32767}.Quantise(codes, volts)
}

func TestReadPackedGivesTheSameSamples(t *testing.T) {
	opts := encoder.Options{Frames: 1, SeparateYC: true, Rate: standard.NewRate(16e6, 1)}
	volts := readAll(t, "ntsc", patternFor(t, "ntsc", "testcard"), opts)
	want := make([]byte, 2*len(volts))
	words{}.Pack(want, volts)

	enc, err := encoder.New(lookup(t, "ntsc"), patternFor(t, "ntsc", "testcard"), opts)
	require.NoError(t, err)
	_, err = enc.ReadPacked(make([]byte, 100), words{})
	require.Equal(t, io.ErrShortBuffer, err)
	var got []byte
	for buffer := make([]byte, 300_001); !errors.Is(err, io.EOF); {
		var n int
		n, err = enc.ReadPacked(buffer, words{})
		got = append(got, buffer[:n]...)
	}
	require.Len(t, got, len(want))
	// A line's last few samples are packed without assembly, which may round the other way.
	for i := 0; i < len(got); i += 2 {
		if d := int16(binary.LittleEndian.Uint16(got[i:]) - binary.LittleEndian.Uint16(want[i:])); d < -1 || d > 1 {
			t.Fatalf("sample %d is out by %d", i/2, d)
		}
	}
}

func TestNothingIsAllocatedOnceRunning(t *testing.T) {
	video := testkit.Video{
		Width: 720, Height: 576, Frames: 24, Tags: "F25:1", Across: 2, Down: 2,
		Code: func(n, _, x, _ int) int { return 100 + (x+n)%50 },
	}
	path := testkit.File(t, "a.y4m", video.Bytes())
	for _, name := range []string{"pal", "ntsc", "secam"} {
		playlist, err := picture.Open(t.Context(), lookup(t, name).Raster, picture.Options{}, path)
		require.NoError(t, err)
		sources := []picture.Source{playlist, patternFor(t, name, "testcard"), patternFor(t, name, "multiburst")}
		for _, source := range sources {
			enc, err := encoder.New(lookup(t, name), source, encoder.Options{Jobs: 2})
			require.NoError(t, err)
			field := make([]byte, 1<<20)
			frame := func() {
				for range 2 {
					if _, err := enc.ReadPacked(field, words{}); err != nil {
						t.Fatal(err)
					}
				}
			}
			for range 4 {
				frame()
			}
			assert.Zero(t, testing.AllocsPerRun(16, frame), name)
		}
		require.NoError(t, playlist.Close())
	}
}

func BenchmarkFrame(b *testing.B) {
	for _, name := range []string{"pal", "ntsc", "secam"} {
		for _, spec := range []string{"bars", "testcard"} {
			b.Run(name+"/"+spec, func(b *testing.B) {
				opts := encoder.Options{Rate: standard.NewRate(16e6, 1), Jobs: 1}
				enc, err := encoder.New(lookup(b, name), patternFor(b, name, spec), opts)
				require.NoError(b, err)
				frame := make([]float32, 640000)
				for b.Loop() {
					if _, err := enc.Read(frame); err != nil {
						b.Fatal(err)
					}
				}
			})
		}
	}
}
