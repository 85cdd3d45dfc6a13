package encoder_test

import (
	"math"
	"math/cmplx"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/cvbsgen/cvbsgen/encoder"
	"github.com/cvbsgen/cvbsgen/internal/testkit"
	"github.com/cvbsgen/cvbsgen/standard"
	tvsync "github.com/cvbsgen/cvbsgen/sync"
)

const (
	crystalN, crystalP = 315e6 / 88, 4433618.75
	machineRate        = 20e6
)

// machineFigures is typed afresh. Times are in microseconds.
type machineFigures struct {
	crystal, line float64
	lines         int
	sync          float64
	fieldSync     []float64 // the widths of its pulses
}

var machines = map[string]machineFigures{
	"nes":               {crystalN, 63.5090, 262, 4.66, []float64{59.2, 59.2, 59.2}},
	"nes-pal":           {crystalP, 64.0936, 312, 4.70, []float64{60.1, 60.1, 60.1}},
	"snes":              {crystalN, 63.5090, 262, 4.7, []float64{58.8, 58.8, 58.8}},
	"snes-pal":          {crystalP, 64.0936, 312, 4.7, []float64{59.4, 59.4, 59.4}},
	"mega-drive":        {crystalN, 63.6952, 262, 5.83, slices.Repeat([]float64{26.0}, 6)},
	"mega-drive-pal":    {crystalP, 64.2816, 313, 5.88, slices.Repeat([]float64{26.3}, 6)},
	"master-system":     {crystalN, 63.6952, 262, 4.84, []float64{195.9}},
	"master-system-pal": {crystalP, 64.2816, 313, 4.89, []float64{197.7}},
	"atari-2600":        {crystalN, 63.6952, 262, 4.47, []float64{59.2, 59.2, 63.7}},
	"atari-2600-pal":    {crystalP, 64.2816, 312, 4.51, []float64{59.8, 59.8, 64.3}},
	"apple-2":           {crystalN, 63.6952, 262, 3.91, slices.Repeat([]float64{54.8}, 4)},
	"cga":               {crystalN, 63.6952, 262, 4.47, []float64{59.2, 59.2, 63.7}},
	"c64":               {crystalN, 63.5556, 263, 4.77, slices.Repeat([]float64{27.0}, 6)},
	"c64-pal":           {crystalP, 63.9433, 312, 4.82, slices.Repeat([]float64{27.2}, 6)},
	"zx-spectrum":       {crystalP, 64.0000, 312, 4.57, []float64{260.6}},
	"zx-spectrum-128":   {crystalP, 64.2816, 311, 4.57, []float64{261.7}},
	"zx81":              {0, 63.6923, 310, 4.92, []float64{387.0}},
	"amiga":             {crystalN, 63.5556, 263, 4.75, slices.Repeat([]float64{27.0}, 6)},
	"amiga-pal":         {crystalP, 63.9996, 313, 4.79, slices.Repeat([]float64{27.2}, 5)},
	"playstation":       {crystalN, 63.5556, 263, 4.7, slices.Repeat([]float64{27.1}, 6)},
	"playstation-pal":   {crystalP, 63.9996, 314, 4.7, slices.Repeat([]float64{27.3}, 5)},
	"neo-geo":           {crystalN, 63.5556, 264, 4.63, append(slices.Repeat([]float64{58.9}, 7), 63.6)},
	"neo-geo-pal":       {crystalP, 63.5556, 312, 4.63, append(slices.Repeat([]float64{58.9}, 7), 63.6)},
}

// dip is a time for which a signal is below half of sync, in microseconds.
type dip struct{ from, width float64 }

func dipsOf(x testkit.Trace) (dips []dip) {
	tip, _ := x.Range()
	down := func(i int) bool { return float64(x.Samples[i]) < 0.85*tip }
	for i := 100; i < len(x.Samples)-100; i++ {
		if down(i) && !down(i-1) {
			dips = append(dips, dip{from: x.Crossing(tip/2, x.Time(i)-0.3e-6, x.Time(i+1)) / 1e-6})
		} else if down(i-1) && !down(i) && len(dips) > 0 {
			last := &dips[len(dips)-1]
			last.width = x.Crossing(tip/2, x.Time(i-2), x.Time(i)+0.3e-6)/1e-6 - last.from
		}
	}
	return dips
}

func traceOf(t *testing.T, name, spec string, frames int64, faults encoder.Faults) testkit.Trace {
	opts := encoder.Options{Rate: standard.NewRate(machineRate, 1), Frames: frames, Faults: faults}
	return testkit.Trace{Samples: readAll(t, name, patternFor(t, name, spec), opts), Rate: machineRate}
}

// fieldSyncsOf returns the runs of long dips.
func fieldSyncsOf(dips []dip) (syncs [][]dip) {
	for i, d := range dips {
		if d.width > 20 && (i == 0 || dips[i-1].width < 20) {
			syncs = append(syncs, nil)
		}
		if d.width > 20 {
			syncs[len(syncs)-1] = append(syncs[len(syncs)-1], d)
		}
	}
	return syncs
}

func TestEachMachineHasItsLineFieldAndPulses(t *testing.T) {
	require.Len(t, machines, len(standard.Machines()))
	for name, m := range machines {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			dips := dipsOf(traceOf(t, name, "black", 4, encoder.Faults{}))
			assert.InDelta(t, m.line, (dips[150].from-dips[50].from)/100, 0.0001)
			// Where a burst or white follows sync at once, its edge overlaps that of sync.
			overlap := map[string]float64{"atari-2600-pal": 0.04, "zx81": 0.1}[name]
			assert.InDelta(t, m.sync-overlap, dips[50].width, 0.02)
			syncs := fieldSyncsOf(dips)
			last, earlier := syncs[len(syncs)-1], syncs[len(syncs)-3]
			assert.InDelta(t, m.lines, (last[0].from-earlier[0].from)/m.line/2, 0.002)
			require.Len(t, last, len(m.fieldSync))
			for i, d := range last {
				assert.InDelta(t, m.fieldSync[i], d.width, 0.06)
			}
		})
	}
}

// The lines are counted from the crystal, so its phase runs on through every long and short one.
func TestAMachinesBurstIsItsCrystalUnbroken(t *testing.T) {
	for name, m := range machines {
		if m.crystal == 0 {
			continue
		}
		x, worst := traceOf(t, name, "black", 2, encoder.Faults{}), 0.0
		swing := map[bool]float64{true: 135, false: 180}[m.crystal == crystalP]
		if name == "nes-pal" {
			swing = 120
		}
		for _, d := range dipsOf(x) {
			if math.Abs(d.width-m.sync) < 0.1 {
				burst := x.Window((d.from+6.85)*1e-6, (d.from+7.35)*1e-6).Fit(m.crystal)
				if burst.Amplitude > 0.05 {
					worst = max(worst, math.Abs(math.Abs(testkit.Wrap(burst.Phase))-swing))
				}
			}
		}
		assert.Less(t, worst, 1.0, name)
		assert.Positive(t, worst, name)
	}
}

func lineLengths(x testkit.Trace, sync float64) (lengths []float64) {
	dips := dipsOf(x)
	for i, d := range dips[1:] {
		if math.Abs(dips[i].width-sync) < 0.1 && math.Abs(d.width-sync) < 0.1 {
			lengths = append(lengths, d.from-dips[i].from)
		}
	}
	return lengths
}

func TestTheNESSkipsADotInEverySecondField(t *testing.T) {
	const clock = 1e6 / (6 * crystalN)
	var short []int
	for i, length := range lineLengths(traceOf(t, "nes", "black", 4, encoder.Faults{}), 4.66) {
		if length < 1362*clock {
			assert.InDelta(t, 1360*clock, length, 0.001)
			short = append(short, i)
		}
	}
	require.Len(t, short, 2)
	assert.Equal(t, 2*(262-4), short[1]-short[0], "of the lines that have line sync at both ends")
	assert.InDelta(t, 60.0988, float64(lookup(t, "nes").Raster.FrameRate().Hertz()), 0.00005)
}

func TestTheAmigasLinesAreLongAndShortInTurn(t *testing.T) {
	lengths := lineLengths(traceOf(t, "amiga", "black", 1, encoder.Faults{}), 4.75)[20:24]
	for i := range lengths {
		lengths[i] *= crystalN / 1e6
	}
	assert.InDeltaSlice(t, []float64{227, 227, 228, 228}, slices.Sorted(slices.Values(lengths)), 0.005)
	assert.InDelta(t, 455, lengths[0]+lengths[1], 0.005)
}

func TestTheLevelsOfMachines(t *testing.T) {
	for name, want := range map[string]struct{ sync, porch, burst, white float64 }{
		"nes": {-0.264, 0, 0.376, 0.788}, "cga": {-0.23, 0.11, 0.22, 0.77}, "zx81": {-0.3, 0.7, 0, 0.7},
		"c64": {-40.0 / 140, 0, 40.0 / 140, 100.0 / 140}, "c64-pal": {-0.3, 0, 0.3, 0.7},
	} {
		m, x := machines[name], traceOf(t, name, "bars", 1, encoder.Faults{})
		at := func(from, to float64) testkit.Sine {
			return x.Window((100*m.line+from)*1e-6, (100*m.line+to)*1e-6).Fit(max(m.crystal, crystalN))
		}
		got := []float64{at(1, 3).Level, at(6.2, 7.2).Level, 2 * at(6.2, 7.2).Amplitude, at(12, 15).Level}
		assert.InDeltaSlice(t, []float64{want.sync, want.porch, want.burst, want.white}, got, 0.001, name)
		if want.burst > 0 { // so that a receiver, which goes by the burst, finds 75 % red
			usual := map[bool]float64{true: 3.0 / 7, false: 0.4}[m.crystal == crystalP]
			red := cmplx.Abs(complex(0.492111*0.22425, 0.877283*0.52575))
			assert.InDelta(t, red, at(44.5, 47.5).Amplitude/want.burst*usual, 0.002, name)
		}
	}
}

func fieldLengths(x testkit.Trace, line float64) (lengths, widths []float64) {
	syncs := fieldSyncsOf(dipsOf(x))
	syncs = slices.DeleteFunc(syncs, func(s []dip) bool { return s[0].from < 1000 })
	for i, s := range syncs[1:] {
		lengths = append(lengths, math.Round(100*(s[0].from-syncs[i][0].from)/line)/100)
		widths = append(widths, math.Floor(syncs[i][0].width/line+0.01))
	}
	return lengths, widths
}

func TestFieldsInPauseSearchAndAChangeOfInterlace(t *testing.T) {
	const ntsc, pal = 286 / 4.5, 64
	for _, c := range []struct {
		name         string
		line         float64
		frames       int64
		faults       encoder.Faults
		fields, sync []float64 // in lines; a broad pulse counts as 0
	}{
		{"ntsc", ntsc, 3, encoder.Faults{Pause: true, TrickFrom: 0.033},
			[]float64{262.5, 264, 264, 264}, []float64{0, 3, 3, 3}},
		{"pal", pal, 2, encoder.Faults{Pause: true}, []float64{314, 314}, []float64{3, 3}},
		{"ntsc", ntsc, 2, encoder.Faults{Search: 9}, []float64{250.5, 250.5}, []float64{3, 3}},
		{"pal", pal, 2, encoder.Faults{Search: -2}, []float64{317, 317}, []float64{3, 3}},
		{"ntsc", ntsc, 4, encoder.Faults{InterlaceChange: 0.033}, []float64{262.5, 262, 262, 262.5, 262.5, 262}, nil},
		{"playstation", ntsc, 7, encoder.Faults{InterlaceChange: 0.033}, []float64{263, 262.5, 262.5, 263, 263}, nil},
		{"pal-288p", pal, 5, encoder.Faults{InterlaceChange: 0.04}, []float64{312, 312.5, 312.5}, nil},
	} {
		x := traceOf(t, c.name, "black", c.frames, c.faults)
		fields, sync := fieldLengths(x, c.line)
		assert.Equal(t, c.fields, fields, "%s %+v", c.name, c.faults)
		if c.sync != nil {
			assert.Equal(t, c.sync, sync, c.name)
		}
		for _, d := range dipsOf(x) {
			if math.Abs(d.width-4.7) < 0.01 {
				require.InDelta(t, 0, math.Remainder(d.from, c.line), 0.002, "line sync runs on unbroken")
			}
		}
	}
}

func TestSearchHasABarOfNoiseForEachTrackThatIsCrossed(t *testing.T) {
	x := traceOf(t, "pal", "black", 1, encoder.Faults{Search: 5})
	bars, noisy := 0, false
	for line := 10.0; line < 303; line++ {
		_, high := x.Window((64*line+12)*1e-6, (64*line+60)*1e-6).Range()
		if high > 0.3 && !noisy {
			bars++
		}
		if noisy = high > 0.3; noisy {
			assert.InDelta(t, 0, x.At((64*line+1)*1e-6), 0.01, "it has no sync")
		}
	}
	assert.Equal(t, 4, bars)
}

func TestPiecesOfOddSignalsJoinUp(t *testing.T) {
	for name, faults := range map[string]encoder.Faults{
		"nes": {}, "amiga": {Jitter: 20e-9}, "ntsc": {Search: -7, HeadSwitch: 2e-6, TrickFrom: 1},
		"pal": {Pause: true}, "secam": {InterlaceChange: 0.1}, "mega-drive-pal": {InterlaceChange: 0.03},
	} {
		opts := encoder.Options{Rate: standard.NewRate(12_345_678, 1), StartFrame: 1001, Frames: 3, Faults: faults}
		whole := readAll(t, name, patternFor(t, name, "bars"), opts)
		var joined []float32
		for opts.Frames = 1; opts.StartFrame < 1004; opts.StartFrame++ {
			joined = append(joined, readAll(t, name, patternFor(t, name, "bars"), opts)...)
		}
		assert.True(t, slices.Equal(whole, joined), name)
	}
}

func TestWhatCannotGoWithMachinesOrTrickPlay(t *testing.T) {
	for says, c := range map[string]struct {
		name string
		opts encoder.Options
	}{
		"its own crystal": {"nes", encoder.Options{Genlock: new(tvsync.Genlock)}},
		"the standard length": {"pal",
			encoder.Options{Clock80: new(tvsync.Clock80), Faults: encoder.Faults{Pause: true}}},
		"keep one of them":   {"pal", encoder.Options{Faults: encoder.Faults{Search: 3, InterlaceChange: 1}}},
		"is playing":         {"pal", encoder.Options{Faults: encoder.Faults{Search: 1}}},
		"between -12 and 12": {"pal", encoder.Options{Faults: encoder.Faults{Search: 13}}},
		"no field sync":      {"nbtv", encoder.Options{Faults: encoder.Faults{Pause: true}}},
	} {
		assert.ErrorContains(t, c.opts.Check(lookup(t, c.name)), says)
	}
}
