package standard_test

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/cvbsgen/cvbsgen/internal/testkit"
	"github.com/cvbsgen/cvbsgen/standard"
)

// The figures here are typed from BT.1700, BT.470-6, BT.601-5, SMPTE 170M and 244M, and EBU Tech 3280.
// Where no standard has one they are the project's own choice.

func in[T ~float64](unit T, values ...T) (numbers []float64) {
	for _, v := range values {
		numbers = append(numbers, float64(v/unit))
	}
	return numbers
}

func microseconds(times ...standard.Seconds) []float64 { return in(1e-6, times...) }
func millivolts(levels ...standard.Volts) []float64    { return in(1e-3, levels...) }
func kilohertz(rates ...standard.Hertz) []float64      { return in(1e3, rates...) }

func same(t *testing.T, want, got []float64, name string) {
	t.Helper()
	require.Len(t, got, len(want), name)
	assert.InDeltaSlice(t, want, got, 1e-5, name)
}

const ire = 1000.0 / 140 // mV

func TestLineTiming(t *testing.T) {
	// Line, sync, equalising, broad, sync rise, picture start, picture end, blanking rise.
	for name, want := range map[string][]float64{
		"pal":   {64, 4.7, 2.35, 27.3, 0.2, 10.5, 62.5, 0.3},
		"ntsc":  {63.555556, 4.7, 2.3, 27.077778, 0.14, 9.2, 62.055556, 0.14},
		"405":   {98.765432, 9, 0, 40, 0.25, 16.8, 97.1, 0.3},
		"819":   {48.840049, 2.5, 0, 20, 0.12, 8.9, 48.34, 0.15},
		"nbtv":  {2500, 150, 0, 0, 40, 200, 2450, 40},
		"baird": {2666.666667, 0, 0, 0, 40, 100, 2566.666667, 40},
	} {
		r := lookup(t, name).Raster
		same(t, want, microseconds(
			r.LineRate.Period(), r.Width(standard.LineSync), r.Width(standard.Equalising), r.Width(standard.Broad),
			r.SyncRise, r.PictureStart, r.PictureEnd(), r.BlankingRise,
		), name)
	}
}

func TestFieldSync(t *testing.T) {
	type runs = [][2]standard.Position
	for name, want := range map[string]struct {
		fieldRate         string
		equalising, broad runs
	}{
		"pal":       {"50", runs{{3.5, 5.5}, {311, 313}, {316, 318}, {623.5, 625.5}}, runs{{1, 3}, {313.5, 315.5}}},
		"ntsc":      {"60000/1001", runs{{1, 3.5}, {7, 9.5}, {263.5, 266}, {269.5, 272}}, runs{{4, 6.5}, {266.5, 269}}},
		"ntsc-240p": {"1125000/18733", runs{{1, 3.5}, {7, 9.5}}, runs{{4, 6.5}}},
		"pal-288p":  {"15625/312", runs{{3.5, 5.5}, {310, 312.5}}, runs{{1, 3}}},
		"405":       {"50", nil, runs{{1, 4.5}, {203.5, 207}}},
		"819":       {"50", nil, runs{{1, 1}, {410.5, 410.5}}},
	} {
		r, got := lookup(t, name).Raster, map[standard.Pulse]runs{}
		for at := standard.Position(1); at < standard.Position(r.Lines+1); at += 0.5 {
			pulse := r.PulseAt(at)
			if at == 1 || pulse != r.PulseAt(at-0.5) {
				got[pulse] = append(got[pulse], [2]standard.Position{at})
			}
			got[pulse][len(got[pulse])-1][1] = at
		}
		assert.Equal(t, want.fieldRate, r.FieldRate().String(), name)
		assert.Equal(t, want.equalising, got[standard.Equalising], name)
		assert.Equal(t, want.broad, got[standard.Broad], name)
		for field, run := range want.broad {
			assert.Equal(t, run[0], r.FieldSyncAt(field), name)
		}
	}
}

func TestLinesOfPicture(t *testing.T) {
	// Each line has its row, and the start and end of its picture in µs; or nothing.
	for name, lines := range map[string]map[int][]float64{
		"pal": {
			22: nil, 23: {0, 42.5, 62.5}, 24: {2, 10.5, 62.5}, 310: {574, 10.5, 62.5}, 311: nil,
			335: nil, 336: {1, 10.5, 62.5}, 623: {575, 10.5, 30.5}, 624: nil,
		},
		"ntsc": {
			20: nil, 21: {1, 9.2, 62.055556}, 263: {485, 9.2, 30.277778}, 264: nil,
			282: nil, 283: {0, 40.977778, 62.055556}, 525: {484, 9.2, 62.055556},
		},
		"ntsc-240p": {22: nil, 23: {0, 9.2, 62.055556}, 262: {239, 9.2, 62.055556}},
		"pal-288p":  {21: nil, 22: {0, 10.5, 62.5}, 309: {287, 10.5, 62.5}, 310: nil},
	} {
		for line, want := range lines {
			row, from, to, ok := lookup(t, name).Raster.PictureOn(line)
			require.Equal(t, want != nil, ok, "%s line %d", name, line)
			if ok {
				same(t, want, append([]float64{float64(row)}, microseconds(from, to)...), name)
			}
		}
	}
}

func TestPixelGrids(t *testing.T) {
	// Clock, origin, width, rows, the first digital row, digital rows, and a pixel's shape.
	for name, want := range map[string][8]int{
		"pal":       {13_500_000, 132, 720, 576, 0, 576, 59, 54},
		"ntsc":      {13_500_000, 122, 720, 486, 5, 480, 10, 11},
		"pal-288p":  {13_500_000, 132, 720, 288, 0, 288, 59, 108},
		"ntsc-240p": {13_500_000, 122, 720, 240, 0, 240, 10, 22},
		"405":       {8_100_000, 130, 664, 378, 0, 378, 31, 40},
		"819":       {27_027_000, 234, 1080, 738, 0, 738, 12, 13},
	} {
		r := lookup(t, name).Raster
		g := r.Grid
		assert.Equal(t, want, [8]int{
			int(g.Clock.Hertz()), g.Origin, g.Width, g.Rows, g.DigitalTop, g.DigitalRows,
			g.PixelAspect[0], g.PixelAspect[1],
		}, name)
		assert.InDelta(t, 4.0/3, r.Aspect, 1e-12, name)
		assert.InDelta(t, float64(want[1]+7)/float64(want[0]), float64(g.Time(7)), 1e-15, name)
		assert.InDelta(t, 7, g.Pixel(g.Time(7)), 1e-9, name)
	}
}

func TestNarrowbandStandsUpright(t *testing.T) {
	for name, want := range map[string][2]int{"nbtv": {8 * 32, 8 * 32 * 3 / 2}, "baird": {8 * 30, 8 * 30 * 7 / 3}} {
		r := lookup(t, name).Raster
		assert.True(t, r.Narrowband())
		assert.Equal(t, "25/2", r.FrameRate().String())
		upright := r.Upright()
		assert.Equal(t, want, [2]int{upright.Grid.Width, upright.Grid.Rows})
		assert.InDelta(t, float64(want[0])/float64(want[1]), upright.Aspect, 1e-12)
	}
}

func TestLevels(t *testing.T) {
	// Sync, black and white in mV, and the 10-bit codes of blanking and white.
	for name, want := range map[string][]float64{
		"pal": {-300, 0, 700, 256, 844}, "pal-n": {-300, 0, 700, 256, 844}, "secam": {-300, 0, 700, 256, 844},
		"405": {-300, 0, 700, 256, 844}, "819": {-300, 50, 700, 256, 844}, "baird": {0, 0, 700, 256, 844},
		"ntsc": {-40 * ire, 7.5 * ire, 100 * ire, 240, 800}, "pal-m": {-40 * ire, 7.5 * ire, 100 * ire, 240, 800},
		"ntsc-j": {-40 * ire, 0, 100 * ire, 240, 800}, "ntsc-240p": {-40 * ire, 0, 100 * ire, 240, 800},
	} {
		l := lookup(t, name).Levels
		same(t, want, append(millivolts(l.Sync, l.Black, l.White), float64(l.BlankingCode), float64(l.WhiteCode)), name)
	}
}

func TestSubcarriersAndBursts(t *testing.T) {
	// The subcarrier and its tolerance in Hz, 1 if it is locked, and the burst in µs, cycles, mV and degrees.
	for name, want := range map[string][]float64{
		"pal":       {4433618.75, 1, 1, 5.6, 0.3, 10, 300, 135},
		"pal-n":     {3582056.25, 5, 1, 5.6, 0.3, 9, 300, 135},
		"pal-m":     {3575611.888112, 5, 1, 5.3, 0.3, 9, 300.0 / 7 * ire, 135},
		"pal-60":    {4433618.75, 10, 0, 5.3, 0.3, 10, 300.0 / 7 * ire, 135},
		"pal-288p":  {4433618.75, 10, 0, 5.6, 0.3, 10, 300, 135},
		"ntsc":      {3579545.454545, 10, 1, 5.307937, 0.3, 9, 40 * ire, 180},
		"ntsc-j":    {3579545.454545, 10, 1, 5.307937, 0.3, 9, 40 * ire, 180},
		"ntsc-240p": {3579545.454545, 10, 1, 5.307937, 0.3, 9, 40 * ire, 180},
		"ntsc-443":  {4433618.75, 10, 0, 5.307937, 0.3, 10, 40 * ire, 180},
	} {
		s := lookup(t, name)
		q := s.QAM
		locked := map[bool]float64{true: 1}[q.Subcarrier.Locked]
		same(t, want, []float64{
			float64(q.Subcarrier.Frequency.Hertz()), float64(s.Tolerance.Subcarrier), locked,
			float64(q.BurstStart) * 1e6,
			float64(q.BurstRise) * 1e6, float64(q.BurstCycles), float64(q.BurstAmplitude) * 1e3, float64(q.BurstPhase),
		}, name)
		assert.InDelta(t, want[3]+1e6*want[5]/want[0], 1e6*float64(q.BurstEnd()), 1e-5, name)
		assert.InDelta(t, 4*want[0], float64(s.DefaultRate.Hertz()), 1e-5, name)
		assert.InDelta(t, 2*(want[0]+1.3e6), float64(s.MinRate()), 1e-5, name)
		assert.InDelta(t, locked*want[1]/want[0]+(1-locked)*200e-6, s.Tolerance.LineRate, 1e-12, name)
	}
}

func TestChromaMasks(t *testing.T) {
	ntsc := lookup(t, "ntsc").QAM
	for name, c := range map[string]struct {
		got  standard.Mask
		want []float64 // kHz, dB, kHz, dB
	}{
		"pal":   {lookup(t, "pal").QAM.Filter, []float64{1300, 3, 4000, 20}},
		"pal-n": {lookup(t, "pal-n").QAM.Filter, []float64{1300, 3, 3600, 20}},
		"pal-m": {lookup(t, "pal-m").QAM.Filter, []float64{1300, 2, 3600, 20}},
		"secam": {lookup(t, "secam").FM.Filter, []float64{1300, 3, 3500, 30}},
		"ntsc":  {ntsc.Filter, []float64{1300, 2, 3600, 20}},
		"Q":     {ntsc.NarrowQ, []float64{400, 2, 600, 6}},
	} {
		m := c.got
		got := []float64{float64(m.Pass / 1e3), float64(m.PassLoss), float64(m.Stop / 1e3), float64(m.StopLoss)}
		same(t, c.want, got, name)
		assert.InDelta(t, -0.97*c.want[1], testkit.Decibels(m.Gain(m.Pass)), 0.02*c.want[1], "%s is gentle", name)
		assert.Less(t, testkit.Decibels(m.Gain(m.Stop)), -c.want[3], name)
	}
}

func TestSECAMFigures(t *testing.T) {
	s := lookup(t, "secam")
	m := s.FM
	for i, want := range [][]float64{{4406.25, 280, 9, -1.902, 0, 1.25, 15}, {4250, 230, 7, 0, 1.505, -1.52, 18}} {
		d := m.Signals[i]
		got := kilohertz(d.Rest.Frequency.Hertz(), d.Deviation, d.DeviationTolerance)
		same(t, want, append(got, d.Red, d.Blue, d.IdentLevel, float64(d.IdentRise)*1e6), d.Name)
	}
	got := kilohertz(m.EmphasisZero, m.EmphasisPole, m.Lowest, m.Highest, m.BellCentre, s.Tolerance.Subcarrier)
	same(t, []float64{85, 255, 3900, 4756, 4286, 2}, got, "frequencies")
	same(t, []float64{16, 1.26, 5.6},
		[]float64{m.BellZeroQ, m.BellPoleQ, float64(m.CarrierStart) * 1e6}, "bell, gate")
	same(t, []float64{161, 17.5}, millivolts(m.Amplitude, s.Tolerance.Carrier), "23 ± 2.5 % of white")
	assert.Equal(t, standard.Lines{{First: 7, Last: 15}, {First: 320, Last: 328}}, m.IdentLines)
	// At 4756 kHz F is 0.20848, and the bell's gain is 3.368.
	assert.InDelta(t, 0.7+0.0805*3.368, float64(s.Peak()), 1e-4)
}

func TestTolerances(t *testing.T) {
	// Sync, equalising, broad, rise, picture early and late, front porch and burst start in µs; mV, mV; degrees.
	for name, want := range map[string][]float64{
		"pal":  {0.2, 0.1, 0.2, 0.1, 0.3, 0.3, 0.3, 0.1, 9, 9, 20},
		"ntsc": {0.1, 0.1, 0.1, 0.02, 0.1, 0.2, 0.1, 0.1, ire, ire, 10},
		"405":  {1, 0, 2, 0.1, 0.5, 0.5, 0.3, 0, 9, 0, 0},
		"819":  {0.1, 0, 1, 0.06, 0.2, 0.2, 0.1, 0, 9, 0, 0},
		"nbtv": {100, 0, 0, 40, 100, 50, 50, 0, 30, 0, 0},
	} {
		l := lookup(t, name).Tolerance
		got := microseconds(
			l.SyncWidth, l.EqualisingWidth, l.BroadWidth, l.SyncRise,
			l.PictureEarly, l.PictureLate, l.FrontPorch, l.BurstStart,
		)
		same(t, want, append(append(got, millivolts(l.Level, l.Carrier)...), float64(l.SCH)), name)
	}
}

func TestTheFiguresOfTestSignals(t *testing.T) {
	// T and the modulated pulse in µs, then the multiburst in kHz. J.63 gives the first two rows.
	for name, want := range map[string][]float64{
		"pal":  {0.1, 2, 500, 1000, 2000, 4000, 4800, 5800},
		"ntsc": {0.125, 1.5625, 500, 1000, 2000, 3000, 3580, 4200},
		"405":  {0.167, 0, 500, 1000, 1500, 2000, 2500, 3000},
		"819":  {0.05, 0, 1000, 2000, 4000, 6000, 8000, 10000},
		"nbtv": {50, 0, 4, 7, 10},
	} {
		r := lookup(t, name).Raster
		same(t, want, append(microseconds(r.T, r.ModulatedPulse), kilohertz(r.Multiburst...)...), name)
	}
}

func TestBandwidthsAndLowestRates(t *testing.T) {
	for name, want := range map[string][]float64{
		"mono-625": {6000, 2600}, "mono-525": {4200, 2600}, "405": {3000, 2000}, "819": {10000, 6000}, "nbtv": {10, 32},
	} {
		s := lookup(t, name)
		same(t, want, kilohertz(s.Raster.Bandwidth, s.MinRate()), name)
		lowest := int64(want[1] * 1e3)
		for rate, allowed := range map[int64]bool{lowest - 1: false, lowest: true, 200e6: true, 200e6 + 1: false} {
			assert.Equal(t, allowed, s.CheckRate(standard.NewRate(rate, 1)) == nil, "%s at %d Hz", name, rate)
		}
	}
	assert.ErrorContains(t, lookup(t, "pal").CheckRate(standard.NewRate(11e6, 1)), "at least 11.5 MHz")
}

func TestColourEquations(t *testing.T) {
	got := []float64{standard.LumaR, standard.LumaG, standard.LumaB, standard.WeightU, standard.WeightV}
	assert.Equal(t, []float64{0.299, 0.587, 0.114, 0.492111, 0.877283}, got)
}

func TestTheLimitsOfVariants(t *testing.T) {
	// 64 fH is 1 MHz, and 1280 fH is 20 MHz.
	for cycles, allowed := range map[int64]bool{63: false, 64: true, 1280: true, 1281: false} {
		s, err := lookup(t, "pal").WithSubcarrier(cycles, 1)
		require.Equal(t, allowed, err == nil, cycles)
		if allowed {
			assert.Equal(t, standard.NewRate(15625*cycles+25, 1), s.QAM.Subcarrier.Frequency)
		}
	}
	s, err := lookup(t, "pal-n").WithoutOffset()
	require.NoError(t, err)
	assert.Equal(t, standard.NewRate(15625*917, 4), s.QAM.Subcarrier.Frequency)
	for weight, allowed := range map[float64]bool{0.049: false, 0.05: true, 4: true, 4.01: false} {
		_, err := lookup(t, "secam-sumdiff").WithSumDifference(1, weight)
		assert.Equal(t, allowed, err == nil, weight)
	}
}
