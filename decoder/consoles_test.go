package decoder_test

import (
	"fmt"
	"math"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/cvbsgen/cvbsgen/decoder"
	"github.com/cvbsgen/cvbsgen/internal/testkit"
	"github.com/cvbsgen/cvbsgen/picture"
)

const (
	us          = 1e-6
	consoleRate = 16_000_000
)

// rowError returns the largest error of R, G or B in percent, over bands of rows that even a short field has.
func rowError(f *picture.Frame, band int, coloured bool) (worst float64) {
	for y := f.Height / 40; y+band <= f.Height*9/10; y += band {
		for bar, want := range testkit.Bars {
			if grey := 0.299*want[0] + 0.587*want[1] + 0.114*want[2]; !coloured {
				want = [3]float64{grey, grey, grey}
			}
			c := barColour(f, bar, y, y+band, 1)
			r, b := c.Y+c.V/0.877283, c.Y+c.U/0.492111
			g := (c.Y - 0.299*r - 0.114*b) / 0.587
			worst = max(worst, math.Abs(r-want[0]), math.Abs(g-want[1]), math.Abs(b-want[2]))
		}
	}
	return 100 * worst
}

// assertConsole holds every frame to a limit, and lets none be lost.
func assertConsole(t *testing.T, c testkit.Console, x []float32, fields, band int, limit float64) decoded {
	t.Helper()
	got := decode(t, x, consoleRate, decoder.Options{})
	require.NotEmpty(t, got.frames)
	assert.Len(t, got.frames, fields/(1+got.last().Height/400), got.standard)
	assert.Empty(t, got.gaps)
	var worst float64
	for _, f := range got.frames {
		worst = max(worst, rowError(f, band, c.Burst > 0))
	}
	t.Logf("worst: bars, %%: %.2f", worst)
	assert.Less(t, worst, limit, got.standard)
	return got
}

func changed(c testkit.Console, change func(c *testkit.Console)) testkit.Console {
	change(&c)
	return c
}

func TestAnyNumberOfCyclesInALine(t *testing.T) {
	consoles := map[string]testkit.Console{}
	add := func(base testkit.Console, counts ...float64) {
		for _, n := range counts {
			if line := n / base.Carrier; math.Abs(line/base.Line-1) < 0.017 {
				consoles[fmt.Sprint(n, " of the crystal")] = changed(base, func(c *testkit.Console) { c.Line = line })
			}
			consoles[fmt.Sprint(n, " in a standard line")] = changed(base,
				func(c *testkit.Console) { c.Carrier = n / c.Line })
		}
	}
	add(testkit.ConsoleNTSC(227.5), 210, 224, 226.5, 227, 227+1.0/3, 228, 228.25, 228.5, 229.87, 245.5)
	add(testkit.ConsolePAL(283.7516), 270.25, 282.4, 283, 283.5, 284+1.0/6, 284.25, 284.75, 285, 300)
	for name, c := range consoles {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			x := c.Samples(consoleRate, 2)
			assertConsole(t, c, x, 2, 1, 1)
			assertConsole(t, c, testkit.Noisy(x, 0.02), 2, 24, 5)
		})
	}
}

func falseSyncs(line int, t float64) (level float64) {
	if n, within := math.Modf(t / (8.29 * us)); line >= 8 && line < 16 && n >= 1 && n <= 6 {
		switch within *= 8.29; {
		case within < 2.22:
			return -0.23
		case within < 4.92:
			return 0.81
		}
	}
	return 0
}

func between(from, to, level float64) func(int, float64) float64 {
	return func(_ int, t float64) float64 {
		return level * (math.Tanh((t-from)/(0.08*us)) - math.Tanh((t-to)/(0.08*us))) / 2
	}
}

func irregularSync(c *testkit.Console, half int, atZeroH bool) [][2]float64 {
	if half < -2 || half == 8 || half > 10 {
		return nil
	}
	return testkit.FullSync(c, half, atZeroH)
}

// oddities are tried on both families.
var oddities = map[string]func(c *testkit.Console){
	"plain sync":       func(c *testkit.Console) { c.FieldSync = testkit.PlainSync(3) },
	"long plain sync":  func(c *testkit.Console) { c.FieldSync = testkit.PlainSync(6) },
	"XOR sync":         func(c *testkit.Console) { c.FieldSync = testkit.XORSync(3) },
	"serrated sync":    func(c *testkit.Console) { c.FieldSync = testkit.SerratedSync(4, 8.9*us) },
	"irregular sync":   func(c *testkit.Console) { c.FieldSync = irregularSync },
	"narrow line sync": func(c *testkit.Console) { c.SyncWidth = 3.35 * us },
	"wide line sync":   func(c *testkit.Console) { c.SyncWidth, c.BurstStart = 5.83*us, 6.3*us },
	"long fields":      func(c *testkit.Console) { c.Fields[0] += 8 },
	"short fields":     func(c *testkit.Console) { c.Fields[0] -= 2 },
	"search":           func(c *testkit.Console) { c.Fields[0], c.FieldSync = c.Fields[0]-11.5, testkit.PlainSync(3) },
	"varying fields": func(c *testkit.Console) {
		n := c.Fields[0]
		c.Fields, c.FieldSync = []float64{n, n + 5, n - 3, n + 1}, testkit.XORSync(3)
	},
	"plain sync with interlace": func(c *testkit.Console) {
		c.Fields[0], c.FieldSync = c.Fields[0]+0.5, testkit.PlainSync(3)
	},
	"interlace comes": func(c *testkit.Console) {
		n := c.Fields[0]
		c.Fields = []float64{n, n, n + 0.5, n + 0.5}
	},
	"interlace goes": func(c *testkit.Console) {
		n := c.Fields[0]
		c.Fields = []float64{n + 0.5, n + 0.5, n, n}
	},
	"skipped dot": func(c *testkit.Console) {
		c.Lengthen = func(line int) float64 { return map[bool]float64{true: -186e-9}[line%(2*int(c.Fields[0])) == 20] }
	},
	"long and short lines": func(c *testkit.Console) {
		c.Lengthen = func(line int) float64 { return float64(line%2*2-1) * 140e-9 }
	},
	"early burst": func(c *testkit.Console) { c.BurstStart, c.BurstCycles = c.SyncWidth, 7 },
	"late burst":  func(c *testkit.Console) { c.BurstStart, c.BurstCycles = 6.9*us, 7 },
	"short burst": func(c *testkit.Console) { c.BurstCycles = 5 },
	"long burst":  func(c *testkit.Console) { c.BurstStart, c.BurstCycles = c.SyncWidth, 16 },
	"weak burst":  func(c *testkit.Console) { c.Burst *= 0.7 },
	"lifted burst": func(c *testkit.Console) {
		c.Extra = between(c.BurstStart, c.BurstStart+c.BurstCycles/c.Carrier, c.Burst/2)
	},
	"turned bursts": func(c *testkit.Console) {
		c.TurnBurst = func(line int) float64 { return map[bool]float64{true: 180}[line%21 < 4] }
	},
	"no burst":      func(c *testkit.Console) { c.Burst = 0 },
	"no back porch": func(c *testkit.Console) { c.Burst, c.Extra = 0, between(c.SyncWidth, c.PictureStart, c.White) },
	"false syncs":   func(c *testkit.Console) { c.Extra = falseSyncs },
	"weak sync":     func(c *testkit.Console) { c.Sync *= 0.6 },
	"square chroma": func(c *testkit.Console) { c.Square = true },
}

func TestWhatMachinesDoToASignal(t *testing.T) {
	for family, base := range map[string]func() testkit.Console{
		"ntsc": func() testkit.Console { return testkit.ConsoleNTSC(228) },
		"pal":  func() testkit.Console { return testkit.ConsolePAL(283.5) },
	} {
		for name, change := range oddities {
			t.Run(family+", "+name, func(t *testing.T) {
				t.Parallel()
				c := changed(base(), change)
				x := c.Samples(consoleRate, 4)
				assertConsole(t, c, x, 4, 1, map[bool]float64{false: 2.5, true: 5}[c.Square])
				const capacitor = 75 * 100e-6 * consoleRate // 100 µF into 75 Ω
				assertConsole(t, c, testkit.Noisy(testkit.Coupled(x, capacitor), 0.007), 4, 12, 5)
			})
		}
	}
}

func TestAnyColourOnAnyLines(t *testing.T) {
	colourOf := func(from testkit.Console) func(*testkit.Console) {
		return func(c *testkit.Console) {
			c.Carrier, c.VSwitch, c.BurstPhase = from.Carrier, from.VSwitch, from.BurstPhase
		}
	}
	ntsc, pal := testkit.ConsoleNTSC(227.5), testkit.ConsolePAL(283.75)
	for name, c := range map[string]testkit.Console{
		"pal-60 on 262 lines": changed(ntsc, colourOf(pal)),
		"pal-60 on 263 lines": changed(pal, func(c *testkit.Console) {
			c.Fields, c.Top, c.Rows = []float64{263}, 19, 240
		}),
		"pal-m on 262 lines":    changed(ntsc, func(c *testkit.Console) { c.VSwitch, c.BurstPhase = true, 135 }),
		"ntsc-443 on 262 lines": changed(ntsc, func(c *testkit.Console) { c.Carrier = pal.Carrier }),
		"ntsc on 312 lines":     changed(pal, colourOf(ntsc)),
		"ntsc-240p":             changed(ntsc, func(c *testkit.Console) { c.Black = 7.5 / 140 }),
		"pal-288p":              changed(pal, func(c *testkit.Console) { c.BurstPhase = 120 }),
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			assert.Equal(t, name, assertConsole(t, c, c.Samples(consoleRate, 2), 2, 1, 2).standard)
		})
	}
}

// With 228 cycles a comb would find no chroma, and leave it all in luma.
func TestChromaThatDoesNotInvertIsNotLeftInLuma(t *testing.T) {
	for method, c := range map[decoder.Method]testkit.Console{
		decoder.Comb: testkit.ConsoleNTSC(228), decoder.Adaptive: testkit.ConsolePAL(283.5),
	} {
		f := decode(t, c.Samples(consoleRate, 2), consoleRate, decoder.Options{Method: method}).last()
		red := f.Slice(100).Y[480:510]
		assert.InDelta(t, slices.Min(red), slices.Max(red), 0.005, method)
	}
}

// The gap between a lifted burst and a bright picture is as wide as sync, but not as deep.
func TestTheEndOfTheBackPorchIsNotTakenForSync(t *testing.T) {
	c := testkit.ConsoleNTSC(228)
	c.FieldSync, c.Top, c.Rows = testkit.XORSync(3), 0, 0
	burst, picture := between(5.3*us, 7.8*us, 0.45), between(11.3*us, 62*us, 0.7)
	c.Extra = func(line int, t float64) float64 { return burst(line, t) + picture(line, t) }
	got := decode(t, c.Samples(consoleRate, 3), consoleRate, decoder.Options{})
	assert.Empty(t, got.gaps)
	assert.InDelta(t, 0.98, barColour(got.last(), 4, 100, 101, 1).Y, 0.01)
}

func TestLinesThatStartAfreshAfterFieldSyncAreNotInterlace(t *testing.T) {
	for _, jump := range []float64{-20 * us, -10 * us, 5 * us, 20 * us} {
		c := testkit.ConsolePAL(282.4)
		c.Burst, c.Fields, c.FieldSync = 0, []float64{310}, testkit.PlainSync(6)
		c.Lengthen = func(line int) float64 { return map[bool]float64{true: jump}[line%310 == 9] }
		for _, start := range []int{0, 3000, 150_000} {
			got := decode(t, c.Samples(consoleRate, 4)[start:], consoleRate, decoder.Options{})
			require.Equal(t, 288, got.last().Height, jump)
			assert.Less(t, rowError(got.last(), 1, false), 1.0)
		}
	}
}

func TestTheLevelsOfASignalWithoutInterlace(t *testing.T) {
	c := changed(testkit.ConsoleNTSC(228), func(c *testkit.Console) { c.Sync, c.White, c.Burst = -0.3, 0.7, 0.3 })
	assertConsole(t, c, c.Samples(consoleRate, 2), 2, 1, 1)
	blue := decode(t, generate(t, "c64", "flat:#0000bf", consoleRate, 2), consoleRate, decoder.Options{})
	assert.InDelta(t, 0.114*0.749, barColour(blue.last(), 4, 100, 101, 1).Y, 0.002, "blue is not set-up")
}

func TestAStrongEchoOfWhiteDoesNotLoseTheFields(t *testing.T) {
	for name, rows := range map[string]int{"ntsc": 486, "pal": 576} {
		x := generate(t, name, "testcard", consoleRate, 3)
		for _, echo := range [][2]float64{{0.25, 10}, {-0.25, 10}, {0.3, 11}, {0.2, 5}} {
			delay := int(echo[1] * us * consoleRate)
			got := decode(t, testkit.Mapped(x, func(i int, v float64) float64 {
				return v + echo[0]*float64(x[max(i-delay, 0)])
			}), consoleRate, decoder.Options{})
			require.GreaterOrEqual(t, len(got.frames), 2, "%s %v", name, echo)
			assert.Equal(t, rows, got.last().Height, "%s %v", name, echo)
		}
	}
}

func TestALostBroadPulseDoesNotEndInterlace(t *testing.T) {
	const inLine = 1024
	whole := generate(t, "pal", "bars", 16e6, 3)[100*inLine:]
	for _, lost := range [][]int{{315}, {626}, {628}, {626, 628}, {314, 626}} {
		x := slices.Clone(whole)
		for _, line := range lost {
			clear(x[(line-101)*inLine-16:][:inLine/2])
		}
		assert.Equal(t, 576, decode(t, x, 16e6, decoder.Options{}).last().Height, lost)
	}
}
