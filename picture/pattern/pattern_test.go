package pattern_test

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/cvbsgen/cvbsgen/internal/testkit"
	"github.com/cvbsgen/cvbsgen/picture"
	"github.com/cvbsgen/cvbsgen/picture/pattern"
	"github.com/cvbsgen/cvbsgen/standard"
)

const us, ns = 1e-6, 1e-9

var luma, u, v = picture.Mix{Y: 1}, picture.Mix{U: 1}, picture.Mix{V: 1}

func show(t *testing.T, name, spec string, field int64) picture.Picture {
	std, err := standard.Lookup(name)
	require.NoError(t, err)
	source, err := pattern.New(spec, std)
	require.NoError(t, err)
	p, err := source.Field(field)
	require.NoError(t, err)
	return p
}

func trace(p picture.Picture, signal picture.Mix, row int) testkit.Trace {
	t := testkit.Trace{Samples: make([]float32, 6400), Rate: 100e6}
	p.(picture.Waveform).Trace(t.Samples, signal, row, 0, 10*standard.Nanosecond)
	return t
}

func lumaRow(p picture.Picture, y int) []float32 {
	row := picture.NewRow(720)
	p.Row(row, y)
	return row.Y
}

func TestEveryPatternIsLegalInEveryStandard(t *testing.T) {
	for _, std := range standard.All() {
		for _, info := range pattern.All() {
			p, row := show(t, std.Name, strings.ToUpper(info.Name), 31), picture.NewRow(std.Raster.Grid.Width)
			require.Equal(t, std.Raster.Grid.Rows, p.Rows())
			for y := 0; y < p.Rows(); y += 3 {
				p.Row(row, y)
				require.InDelta(t, 0.475, slices.Min(row.Y), 0.53, "%s %s row %d", std.Name, info.Name, y)
				require.InDelta(t, 0.475, slices.Max(row.Y), 0.53, "%s %s row %d", std.Name, info.Name, y)
			}
		}
	}
}

func TestBarsShareTheActiveLineEqually(t *testing.T) {
	levels := []float64{1, 0.6645, 0.52575, 0.44025, 0.30975, 0.22425, 0.0855, 0}
	for name, active := range map[string][2]float64{"pal": {10.5 * us, 62.5 * us}, "ntsc": {9.2 * us, 62.0556 * us}} {
		bars := trace(show(t, name, "bars", 0), luma, 100)
		for i := 1; i < 8; i++ {
			at := active[0] + float64(i)*(active[1]-active[0])/8
			assert.InDelta(t, at, bars.Crossing((levels[i-1]+levels[i])/2, at-us, at+us), 0.1*ns)
		}
	}
}

func TestSMPTEBars(t *testing.T) {
	p := show(t, "ntsc", "smpte", 0)
	read := func(signal picture.Mix, row int, sevenths float64) float64 {
		return 92.5 * trace(p, signal, row).At((9.2+52.8556*sevenths/7)*us)
	}
	assert.InDelta(t, 76.9, 7.5+read(luma, 100, 0.5), 0.05)
	assert.InDelta(t, 15.4, 7.5+read(luma, 345, 0.5), 0.05, "blue under grey")
	for at, want := range map[float64]float64{1.9: 100, 5 + 1.0/6: 3.5, 5.5: 7.5, 5 + 5.0/6: 11.5} {
		assert.InDelta(t, want, 7.5+read(luma, 450, at), 0.01)
	}
	for at, phase := range map[float64]float64{0.6: 303 - 360, 3.1: 33} {
		assert.InDelta(t, 20, math.Hypot(read(u, 450, at), read(v, 450, at)), 0.01)
		assert.InDelta(t, phase, math.Atan2(read(v, 450, at), read(u, 450, at))*180/math.Pi, 0.01)
	}
}

func TestPLUGE(t *testing.T) {
	p := show(t, "pal", "pluge", 0)
	assert.InDelta(t, +0.018, trace(p, luma, 200).At(50*us), 0.0005)
	assert.InDelta(t, -0.018, trace(p, luma, 370).At(50*us), 0.0005)
	assert.InDelta(t, 1, trace(p, luma, 288).At(36.5*us), 1e-6)
}

func TestFlatFields(t *testing.T) {
	for spec, want := range map[string][3]float64{
		"black": {}, "white": {1, 1, 1}, "flat": {0.5, 0.5, 0.5}, "flat:20%": {0.2, 0.2, 0.2}, "flat:Red": {1, 0, 0},
		"flat:green": {0, 1, 0}, "flat:#ff3300": {1, 0.2, 0}, "flat:0033ff": {0, 0.2, 1},
		"flat:75, 0,10": {0.75, 0, 0.1},
	} {
		p := show(t, "pal", spec, 0)
		y := 0.299*want[0] + 0.587*want[1] + 0.114*want[2]
		for _, at := range []float64{10 * us, 63 * us} {
			assert.InDelta(t, y, trace(p, luma, 0).At(at), 1e-6, spec)
			assert.InDelta(t, 0.492111*(want[2]-y), trace(p, u, 0).At(at), 1e-6, spec)
			assert.InDelta(t, 0.877283*(want[0]-y), trace(p, v, 0).At(at), 1e-6, spec)
		}
	}
}

func TestRampAndStaircase(t *testing.T) {
	ramp, stairs := trace(show(t, "pal", "ramp", 0), luma, 9), show(t, "pal", "mod-staircase", 0)
	for step := range 6 {
		assert.InDelta(t, float64(step)/6, ramp.At((12+8*float64(step))*us), 1e-4)
		at := (10.5 + 52*(float64(step)+0.5)/6) * us
		assert.InDelta(t, 140*float64(step), 700*trace(stairs, luma, 9).At(at), 1e-3)
		assert.InDelta(t, -140, 700*trace(stairs, u, 9).At(at), 1e-3)
	}
	assert.Zero(t, trace(show(t, "pal", "staircase", 0), u, 9).Peak())
}

func TestMultiburst(t *testing.T) {
	line := trace(show(t, "pal", "multiburst", 0), luma, 9)
	assert.InDelta(t, 560, 700*line.At(14*us), 1e-3)
	assert.InDelta(t, 140, 700*line.At(18*us), 1e-3)
	for i, f := range []float64{0.5e6, 1e6, 2e6, 4e6, 4.8e6, 5.8e6} {
		packet := line.From((24+6*float64(i))*us).Window(0.4*us, 3.6*us).Fit(f)
		got := []float64{700 * packet.Level, 1400 * packet.Amplitude, packet.Phase}
		assert.InDeltaSlice(t, []float64{350, 420, 0}, got, 1e-3)
	}
}

func TestSweepPassesItsMarkers(t *testing.T) {
	p := show(t, "pal", "sweep", 0)
	for megahertz := 2.0; megahertz <= 5; megahertz++ {
		at := (12 + 49*megahertz/5.8) * us
		assert.InDelta(t, 1, trace(p, luma, 570).At(at), 1e-4)
		hertz := megahertz * 1e6
		assert.InEpsilon(t, hertz, trace(p, luma, 9).Window(at-us, at+us).Frequency(hertz-3e5, hertz+3e5), 0.01)
	}
}

func TestPulseAndBar(t *testing.T) {
	for name, want := range map[string]struct{ pulse, modulated, twoT, long float64 }{
		"pal": {26 * us, 32 * us, 200 * ns, 2000 * ns}, "ntsc": {24.955 * us, 31.054 * us, 250 * ns, 1562.5 * ns},
	} {
		p := show(t, name, "pulse-bar", 0)
		duration := func(t testkit.Trace, level, at float64) float64 {
			return t.Crossing(level, at, at+2*us) - t.Crossing(level, at-2*us, at)
		}
		assert.InDelta(t, 1, trace(p, luma, 9).At(want.pulse), 1e-4)
		assert.InDelta(t, want.twoT, duration(trace(p, luma, 9), 0.5, want.pulse), 0.1*ns)
		assert.InDelta(t, want.long, duration(trace(p, luma, 9), 0.25, want.modulated), 0.1*ns)
		base := trace(p, picture.Mix{Y: 1, U: 1}, 9).Window(28*us, 36*us)
		assert.Less(t, base.Peak(), 1e-6, "the modulated pulse has a flat base")
	}
}

func TestCrosshatchHasSquareCells(t *testing.T) {
	p := show(t, "pal", "crosshatch", 0)
	var white []int
	for y := range 576 {
		if slices.Min(lumaRow(p, y)[20:700]) > 0.99 {
			white = append(white, y)
		}
	}
	require.Len(t, white, 26)
	assert.Equal(t, []int{287, 288}, white[12:14])
	height := float64(white[24]-white[0]) / 12 / 576
	line := trace(p, luma, 0)
	assert.InDelta(t, 1, line.At(36.5*us), 1e-4)
	assert.InEpsilon(t, height, (line.Crossing(0.5, 37*us, 42*us)+100*ns-36.5*us)/(52*us)*4/3, 0.005)
}

func TestZonePlateIsRoundAndMoves(t *testing.T) {
	p := show(t, "pal", "zoneplate", 0)
	// 100.5 rows from the centre is as far as 100.5/576 of 39 µs.
	assert.InDelta(t, trace(p, luma, 388).At(36.5*us), trace(p, luma, 288).At((36.5+39*100.5/576)*us), 2e-3)
	assert.InDelta(t, 1, trace(p, luma, 288).At(36.5*us), 1e-4)
	assert.InDelta(t, 0, trace(show(t, "pal", "zoneplate", 25), luma, 288).At(36.5*us), 1e-4)
}

func TestBounce(t *testing.T) {
	for field, want := range map[int64]float32{0: 0, 24: 0, 25: 1, 50: 0} {
		assert.Equal(t, want, lumaRow(show(t, "pal", "bounce", field), 9)[300])
	}
	assert.Zero(t, lumaRow(show(t, "pal", "bounce:2s", 99), 9)[300])
}

func TestTestCard(t *testing.T) {
	const textRow, markerRow, clockRow = 110, 282, 465
	differs := func(a, b picture.Picture) (rows []int) {
		for _, y := range []int{textRow, 200, markerRow, clockRow} {
			if !slices.Equal(lumaRow(a, y), lumaRow(b, y)) {
				rows = append(rows, y)
			}
		}
		return rows
	}
	card := show(t, "pal", "testcard", 0)
	assert.Equal(t, []int{markerRow}, differs(card, show(t, "pal", "testcard", 1)))
	assert.Equal(t, []int{markerRow, clockRow}, differs(card, show(t, "pal", "testcard", 2)))
	assert.Equal(t, []int{textRow}, differs(card, show(t, "pal", "testcard:Студия: 2", 0)))
	assert.Empty(t, differs(show(t, "pal", "testcard:K\u00f6ln", 0), show(t, "pal", "testcard:Ko\u0308ln", 0)))
}

func TestBadSpecs(t *testing.T) {
	for spec, says := range map[string]string{
		"nothing": "no pattern", "bars:75": "takes no argument",
		"flat:puce": "not a colour", "flat:101": "not a colour",
		"flat:1,2": "not a colour", "bounce:0s": "bounce:2s", "testcard:日本": "font",
		"testcard:" + strings.Repeat("x", 41): "limit of 40",
	} {
		_, err := pattern.New(spec, standard.All()[0])
		assert.ErrorContains(t, err, says)
	}
}

func Example() {
	pal, _ := standard.Lookup("pal")
	source, _ := pattern.New("staircase", pal)
	stairs, _ := source.Field(0)

	levels := make([]float32, 6)
	stairs.(picture.Waveform).Trace(levels, picture.Mix{Y: 700}, 100, 15*standard.Microsecond, 8.5*standard.Microsecond)
	fmt.Printf("%.0f mV\n", levels)
	// Output: [0 140 280 420 560 700] mV
}
