package measure_test

import (
	"math"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/cvbsgen/cvbsgen/encoder"
	"github.com/cvbsgen/cvbsgen/internal/bench/measure"
	"github.com/cvbsgen/cvbsgen/internal/receiver"
	"github.com/cvbsgen/cvbsgen/internal/testkit"
	"github.com/cvbsgen/cvbsgen/picture/pattern"
	"github.com/cvbsgen/cvbsgen/standard"
)

const (
	rate   = 16_123_457
	us, ns = 1e-6, 1e-9
)

type report struct{ *measure.Report }

func read(t *testing.T, x []float32, hertz int64, name string, calibrated bool) report {
	var given *standard.Standard
	if std, err := standard.Lookup(name); err == nil {
		given = &std
	}
	rx, err := receiver.New(testkit.Reader(x), standard.NewRate(hertz, 1), receiver.Options{Standard: given})
	require.NoError(t, err)
	r, err := measure.Measure(rx, measure.Options{Calibrated: calibrated, Duration: 1})
	require.NoError(t, err)
	return report{r}
}

func (r report) row(t *testing.T, name string) measure.Measurement {
	i := slices.IndexFunc(r.Measurements, func(m measure.Measurement) bool { return m.Name == name })
	require.GreaterOrEqual(t, i, 0, name)
	return r.Measurements[i]
}

func (r report) value(t *testing.T, name string) float64 {
	m := r.row(t, name)
	require.NotNil(t, m.Value, name)
	return *m.Value
}

func (r report) failures() (names []string) {
	for _, m := range r.Measurements {
		if m.Pass != nil && !*m.Pass {
			names = append(names, m.Name)
		}
	}
	return names
}

type textbook = testkit.Textbook

var books = map[string]func() textbook{
	"pal":   testkit.TextbookPAL,
	"ntsc":  testkit.TextbookNTSC,
	"secam": testkit.TextbookSECAM,
}

func TestTextbookSignalsPass(t *testing.T) {
	for name, book := range books {
		r := read(t, book().Samples(rate, 2), rate, "", true)
		assert.Equal(t, name, r.Standard)
		assert.Empty(t, r.failures(), name)
		assert.True(t, r.Pass)
		assert.Equal(t, "100/0/75/0", r.Bars)
		assert.Len(t, r.Pulses, map[string]int{"pal": 30, "secam": 30, "ntsc": 36}[name])
	}
}

func TestOurSignalsPass(t *testing.T) {
	for _, std := range standard.All() {
		specs := []string{"bars", "testcard"}
		if std.Name == "ntsc" || std.Name == "secam" {
			for _, info := range pattern.All() {
				specs = append(specs, info.Name)
			}
		}
		for i, spec := range specs {
			source, err := pattern.New(spec, std)
			require.NoError(t, err)
			hertz := min(12e6, 2*int64(std.DefaultRate.Hertz()))
			if std.Raster.Bandwidth > 6e6 {
				hertz = 20e6
			}
			opts := encoder.Options{Rate: standard.NewRate(hertz, 1), StartFrame: int64(i), Frames: 2}
			enc, err := encoder.New(std, source, opts)
			require.NoError(t, err)
			x := make([]float32, enc.Len())
			_, err = enc.Read(x)
			require.NoError(t, err)
			r := read(t, x, hertz, std.Name, true)
			assert.Empty(t, r.failures(), "%s %s", std.Name, spec)
			if std.Sequential != nil {
				continue // no two of its lines are alike
			}
			bars := map[string]string{"bars": "100/0/75/0", "bars100": "100/0/100/0", "smpte": "75/0/75/0"}
			assert.Equal(t, bars[spec], r.Bars, spec)
		}
	}
}

// fault is a signal with one thing wrong, and what should be read from it.
type fault struct {
	standard, name string
	want, within   float64
	fails          bool
	cause          func(*textbook)
}

var white = [][3]float64{{1, 1, 1}}

var faults = []fault{
	{"pal", "line_frequency", 15625.5, 0.0001, true, func(b *textbook) { b.LineRate = 15625.5 }},
	{"ntsc", "line_frequency_error", -480, 0.01, false, func(b *textbook) { b.LineRate *= 1 - 480e-6 }},
	{"pal", "field_frequency", 15625.0 / 313.5, 0.001, true, func(b *textbook) {
		b.Lines = 627
		b.Equalising = [][2]float64{{625.5, 627.5}, {3.5, 5.5}, {312, 314}, {317, 319}}
		b.Broad[1] = [2]float64{314.5, 316.5}
	}},
	{"pal", "sync_jitter", 25, 1, true, func(b *textbook) { b.Jitter = 25 * ns }},
	{"ntsc", "sync_jitter", 3, 0.15, false, func(b *textbook) { b.Jitter = 3 * ns }},
	{"pal", "sync_losses", 6, 0, true, func(b *textbook) { b.Width = widths(0, 100, 101, 400) }},
	{"pal", "sync_width", 5000, 2, true, func(b *textbook) { b.SyncWidth = 5 * us }},
	{"ntsc", "sync_width", 4550, 2, true, func(b *textbook) { b.SyncWidth = 4.55 * us }},
	{"pal", "sync_rise_time", 350, 3, true, func(b *textbook) { b.SyncRise = 350 * ns }},
	{"ntsc", "sync_rise_time", 170, 3, true, func(b *textbook) { b.SyncRise = 170 * ns }},
	{"pal", "equalising_width", 2600, 2, true, func(b *textbook) { b.Width = widths(2.6*us, 312.5) }},
	{"ntsc", "broad_width", 26800, 2, true, func(b *textbook) { b.Width = widths(26.8*us, 5) }},
	{"pal", "pulse_sequence_errors", 2, 0, true, func(b *textbook) { b.Width = widths(0, 4.5) }},
	{"pal", "pulse_sequence_errors", 2, 0, true, func(b *textbook) { b.Width = widths(2.35*us, 318.5) }},
	{"pal", "front_porch", 1100, 5, true, func(b *textbook) { b.FrontPorch, b.Colours = 1.1*us, white }},
	{"ntsc", "picture_start", 9050, 5, true, func(b *textbook) { b.PictureStart = 9.05 * us }},
	{"pal", "back_porch", 6000, 5, false, func(b *textbook) { b.PictureStart = 10.7 * us }},
	{"pal", "blanking_rise_time", 400, 5, false, func(b *textbook) { b.BlankingRise = 400 * ns }},
	{"pal", "sync_level", -280, 0.2, true, func(b *textbook) { b.Sync = -0.28 }},
	{"pal", "burst_start", 5850, 5, true, func(b *textbook) { b.BurstStart = 5.85 * us }},
	{"ntsc", "burst_start", 5450, 5, true, func(b *textbook) { b.BurstStart = 5.45 * us }},
	{"pal", "burst_cycles", 12, 0.05, true, func(b *textbook) { b.BurstCycles = 12 }},
	{"ntsc", "burst_cycles", 7.5, 0.05, true, func(b *textbook) { b.BurstCycles = 7.5 }},
	{"pal", "burst_amplitude", 270, 0.5, true, func(b *textbook) { b.Burst = 0.27 }},
	{"pal", "burst_amplitude", 0, 0, true, func(b *textbook) { b.Burst = 0 }},
	{"ntsc", "burst_to_sync", 112, 0.2, true, func(b *textbook) { b.Burst *= 1.12 }},
	{"pal", "burst_phase", 141, 0.1, true, func(b *textbook) { b.BurstPhase = 141 }},
	// With the first frame's gaps in both, lines 6, 310, 319 and 622 of the second are wrong.
	{"pal", "burst_blanking_errors", 4, 0, true, func(b *textbook) { b.NoBurst = b.NoBurst[:1] }},
	{"pal", "subcarrier_frequency", 4433593.75, 0.02, true, func(b *textbook) { b.CyclesPerLine = 283.75 }},
	{"ntsc", "subcarrier_frequency", 3582545.45, 0.02, true, func(b *textbook) {
		b.CyclesPerLine += 3000 / b.LineRate
	}},
	{"pal", "sch_phase", 35, 0.1, true, func(b *textbook) { b.SCH = 35 }},
	{"ntsc", "sch_phase", -88, 0.1, true, func(b *textbook) { b.SCH = -88 }},
	{"ntsc", "sch_phase", 6, 0.1, false, func(b *textbook) { b.SCH = 186 }},
	{"pal", "bar_white_luma", 97, 0.05, true, func(b *textbook) { b.White *= 0.97 }},
	{"ntsc", "bar_black_luma", 10, 0.05, true, func(b *textbook) { b.Black = 10.0 / 140 }},
	{"ntsc", "bar_red_chroma", 87.74 * 0.9, 0.1, true, func(b *textbook) { b.ChromaGain = 0.9 }},
	{"ntsc", "bar_cyan_phase", 283.46 + 7, 0.1, true, func(b *textbook) { b.ChromaPhase = 7 }},
	{"secam", "rest_frequency_dr", 4411250, 50, true, func(b *textbook) { b.Rest[0] += 5000 }},
	{"secam", "rest_frequency_db", 4247000, 50, true, func(b *textbook) { b.Rest[1] -= 3000 }},
	{"secam", "deviation_dr", 265e3, 200, true, func(b *textbook) { b.Deviation[0] = 265e3 }},
	{"secam", "deviation_db", 240e3, 200, true, func(b *textbook) { b.Deviation[1] = 240e3 }},
	{"secam", "carrier_amplitude", 27, 0.05, true, func(b *textbook) { b.Carrier = 0.27 * 0.7 }},
	{"secam", "bell_centre", 4326e3, 1000, true, func(b *textbook) { b.BellCentre = 4326e3 }},
}

// widths gives the pulses at some half lines another width.
func widths(width float64, at ...float64) func(float64, float64) float64 {
	return func(position, nominal float64) float64 {
		if slices.Contains(at, position) {
			return width
		}
		return nominal
	}
}

func TestEachFaultIsReadAtItsValue(t *testing.T) {
	for _, f := range faults {
		t.Run(f.standard+" "+f.name, func(t *testing.T) {
			t.Parallel()
			b := books[f.standard]()
			f.cause(&b)
			r := read(t, b.Samples(rate, 2), rate, f.standard, true)
			assert.InDelta(t, f.want, r.value(t, f.name), f.within)
			assert.Equal(t, f.fails, slices.Contains(r.failures(), f.name))
			assert.Equal(t, r.failures() == nil, r.Pass)
		})
	}
}

func TestTheWrongPulseIsNamed(t *testing.T) {
	b := testkit.TextbookPAL()
	b.Width = widths(2.6*us, 312.5)
	r := read(t, b.Samples(rate, 1), rate, "", true)
	wrong := slices.DeleteFunc(r.Pulses, func(p measure.Pulse) bool { return p.Pass })
	require.Len(t, wrong, 1)
	assert.EqualValues(t, 312.5, wrong[0].Line)
}

func TestTheErrorOfABell(t *testing.T) {
	b := testkit.TextbookSECAM()
	b.BellCentre = 4326e3
	var errors []float64
	var mean float64
	for _, c := range testkit.Bars {
		y := 0.299*c[0] + 0.587*c[1] + 0.114*c[2]
		for _, f := range []float64{4406250 - 280e3*1.902*(c[0]-y), 4250000 + 230e3*1.505*(c[2]-y)} {
			gain := func(f0 float64) float64 { return math.Hypot(1, 16*(f/f0-f0/f)) / math.Hypot(1, 1.26*(f/f0-f0/f)) }
			errors = append(errors, testkit.Decibels(gain(4326e3)/gain(4286e3)))
			mean += errors[len(errors)-1] / 16
		}
	}
	want := max(slices.Max(errors)-mean, mean-slices.Min(errors))
	assert.InDelta(t, want, math.Abs(read(t, b.Samples(rate, 1), rate, "", true).value(t, "bell_error")), 0.02)
}

func TestFieldIdentification(t *testing.T) {
	// A tone of 500 mV peak to peak late in each line of identification.
	x := testkit.Mapped(testkit.TextbookSECAM().Samples(16e6, 1), func(i int, v float64) float64 {
		if line := i/1024 + 1; (7 <= line && line <= 15 || 320 <= line && line <= 328) && i%1024 > 400 && i%1024 < 990 {
			return v + 0.25*math.Sin(1.7*float64(i))
		}
		return v
	})
	assert.InDelta(t, 100*0.5/0.7, read(t, x, 16e6, "", true).value(t, "field_ident_amplitude"), 0.2)
}

func TestABrokenColourSequence(t *testing.T) {
	for name, book := range books {
		b := book()
		b.LineRate = 16e6 / math.Round(16e6/b.LineRate) // so that frames can be joined
		frame := b.Samples(16e6, 1)
		r := read(t, slices.Repeat(frame, 3), 16e6, name, true)
		assert.Equal(t, 2.0, r.value(t, "colour_sequence_errors"), name)
	}
}

func TestNoise(t *testing.T) {
	// White noise, of which 5 MHz out of 8.06 counts.
	const rms = 0.014
	r := read(t, testkit.Noisy(testkit.TextbookPAL().Samples(rate, 6), rms), rate, "", true)
	inBand := rms * math.Sqrt(5e6/(rate/2.0)) / 0.7
	assert.InDelta(t, -testkit.Decibels(inBand), r.value(t, "signal_to_noise"), 0.2)
	assert.InDelta(t, 7.4-testkit.Decibels(inBand), r.value(t, "signal_to_noise_weighted"), 0.2, "BT.1439 Annex 2 §3.3")
	assert.InEpsilon(t, 100*inBand, r.value(t, "noise"), 0.02)
	assert.Equal(t, []string{"noise"}, r.failures(), "and the other readings hold")
}

func TestHum(t *testing.T) {
	x := testkit.Mapped(testkit.TextbookPAL().Samples(rate, 2), func(i int, v float64) float64 {
		return v + 0.035*math.Sin(2*math.Pi*62.5*float64(i)/rate)
	})
	r := read(t, append(x, make([]float32, 1e5)...), rate, "", true)
	assert.InDelta(t, 10, r.value(t, "hum"), 0.1)
	assert.Equal(t, []string{"hum"}, r.failures(), "and silence at the end is no loss of sync")
}

func TestAnUncalibratedCapture(t *testing.T) {
	x := testkit.TextbookPAL().Samples(rate, 2)[123456:]
	r := read(t, testkit.Mapped(x, func(_ int, v float64) float64 { return 0.4 - 0.37*v }), rate, "", false)
	assert.True(t, r.Inverted)
	assert.Empty(t, r.failures())
	assert.InDelta(t, 100, r.value(t, "bar_white_luma"), 0.05)
	for _, name := range []string{"sync_level", "blanking_level", "burst_amplitude"} {
		assert.Nil(t, r.row(t, name).Value, name)
		assert.Nil(t, r.row(t, name).Pass, name)
	}

	r = read(t, testkit.Mapped(x, func(_ int, v float64) float64 { return 0.1 - v }), rate, "", true)
	assert.InDelta(t, 100, r.value(t, "blanking_level"), 0.1)
	assert.InDelta(t, +300, r.value(t, "sync_level"), 0.1)
	assert.Equal(t, []string{"sync_level", "blanking_level"}, r.failures())
}

func TestWhatCannotBeKnownIsNotPassed(t *testing.T) {
	b := testkit.TextbookPAL()
	b.PictureStart, b.CyclesPerLine = 11*us, 283.9
	r := read(t, b.Samples(rate, 2), rate, "pal", true)
	assert.InDelta(t, 11000, r.value(t, "picture_start"), 5)
	for _, name := range []string{"front_porch", "picture_start", "sch_phase"} {
		assert.Nil(t, r.row(t, name).Pass, name)
		assert.NotEmpty(t, r.row(t, name).Note, name)
	}
}

func TestHackTVsNTSCAt16MHzFails(t *testing.T) {
	r := read(t, testkit.HackTV(t, "ntsc", 16e6), 16e6, "", false)
	// It has 1017 samples a line where there should be 1016.889.
	assert.InDelta(t, -109.25, r.value(t, "line_frequency_error"), 0.01)
	assert.InDelta(t, 50, r.value(t, "sync_rise_time"), 5)
	assert.Subset(t, r.failures(), []string{"line_frequency", "sync_rise_time"})
}
