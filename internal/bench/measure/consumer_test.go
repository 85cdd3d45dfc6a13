package measure_test

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/cvbsgen/cvbsgen/internal/bench/measure"
	"github.com/cvbsgen/cvbsgen/internal/receiver"
	"github.com/cvbsgen/cvbsgen/internal/testkit"
	"github.com/cvbsgen/cvbsgen/standard"
)

type console = testkit.Console

func readConsole(t *testing.T, c console, change func(*console), tolerances measure.Tolerances) report {
	change(&c)
	rx, err := receiver.New(testkit.Reader(c.Samples(rate, 4)), standard.NewRate(rate, 1), receiver.Options{})
	require.NoError(t, err)
	r, err := measure.Measure(rx, measure.Options{Calibrated: true, Duration: 1, Tolerances: tolerances})
	require.NoError(t, err)
	return report{r}
}

func TestWhatASignalIs(t *testing.T) {
	ntsc, pal := testkit.ConsoleNTSC, testkit.ConsolePAL
	for _, c := range []struct {
		base          console
		change        func(*console)
		cycles, lines float64
		sync          string
		resembles     []string
	}{
		{ntsc(228), func(c *console) { c.FieldSync = testkit.PlainSync(3) },
			228, 262, "plain", []string{"master-system"}},
		{ntsc(228), func(c *console) { c.FieldSync, c.Fields[0] = testkit.XORSync(3), 270 },
			228, 270, "xor", []string{"atari-2600"}},
		{ntsc(227 + 1.0/3), func(c *console) { c.FieldSync = testkit.SerratedSync(3, 4.3*us) },
			227.3333, 262, "serrated", []string{"nes", "snes"}},
		{pal(283.5), func(*console) {}, 283.5, 312, "full", []string{"c64-pal"}},
		{ntsc(227.5), func(c *console) { c.Fields[0] = 262.5 }, 227.5, 262.5, "full", nil},
		{
			ntsc(227.5), func(c *console) { c.Fields[0], c.FieldSync = 264, testkit.PlainSync(3) },
			227.5, 264, "plain", nil,
		},
		{ntsc(227.5), func(c *console) { c.Carrier = 229.5 / c.Line }, 229.5, 262, "full", nil},
	} {
		r := readConsole(t, c.base, c.change, measure.Broadcast)
		assert.InDelta(t, c.cycles, r.value(t, "cycles_per_line"), 0.0002)
		assert.InDelta(t, c.lines, r.value(t, "lines_per_field"), 0)
		assert.Equal(t, c.sync, r.FieldSync)
		assert.Equal(t, c.resembles, r.Resembles)
	}
	r := readConsole(t, ntsc(228), func(c *console) { c.Fields = []float64{262, 265, 260} }, measure.Broadcast)
	assert.InDelta(t, testkit.CrystalNTSC, r.value(t, "subcarrier_frequency"), 0.1)
	assert.Contains(t, r.Description()[0], "228 cycles a line, 260 to 265 lines a field, full field sync")
}

func TestAPhaseLiesWithinOneTurn(t *testing.T) {
	r := readConsole(t, testkit.ConsoleNTSC(227.5), func(c *console) { c.BurstPhase = 140 }, measure.Broadcast)
	assert.InDelta(t, 347.1+40-360, r.value(t, "bar_blue_phase"), 0.3)
	assert.Contains(t, r.failures(), "bar_blue_phase")
}

func TestWhatAnOrdinarySetNeeds(t *testing.T) {
	const locks, colour = 1, 2
	for fails, c := range map[string]struct {
		change func(*console)
		does   int
	}{
		"": {func(c *console) {
			c.FieldSync, c.Burst, c.Sync = testkit.XORSync(3), 0.2, -0.2
		}, colour},
		"subcarrier_frequency": {func(c *console) { c.Carrier += 320 }, locks},
		"burst_to_sync":        {func(c *console) { c.Burst *= 2.1 }, locks},
		"burst_in_gate": {func(c *console) {
			c.SyncWidth, c.BurstStart, c.BurstCycles = 3.9*us, 3.9*us, 10
		}, locks},
		"burst_phase":       {func(c *console) { c.BurstPhase = 105 }, locks},
		"sync_width":        {func(c *console) { c.SyncWidth = 3.2 * us }, 0},
		"field_sync_length": {func(c *console) { c.FieldSync = testkit.PlainSync(1) }, 0},
		"sync_level":        {func(c *console) { c.Sync, c.Burst = -0.045, 0.05 }, 0},
		"field_frequency":   {func(c *console) { c.Fields[0] = 348 }, 0},
	} {
		r := readConsole(t, testkit.ConsolePAL(285), c.change, measure.Consumer)
		if fails == "" {
			assert.Empty(t, r.failures())
		} else {
			assert.Equal(t, []string{fails}, r.failures())
		}
		assert.Equal(t, []bool{c.does >= locks, c.does == colour, fails == ""},
			[]bool{*r.Locks, *r.ShowsColour, r.Pass}, fails)
	}
	r := readConsole(t, testkit.ConsolePAL(285), func(c *console) { c.Burst = 0 }, measure.Consumer)
	assert.Equal(t, []bool{true, false, true}, []bool{*r.Locks, *r.ShowsColour, r.Pass}, "without colour")
}
