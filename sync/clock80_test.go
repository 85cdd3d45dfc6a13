package sync_test

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/cvbsgen/cvbsgen/standard"
	tvsync "github.com/cvbsgen/cvbsgen/sync"
)

// twoFrames returns the lines of frames 1 and 2, from the 80 fH generator or the standard's table.
func twoFrames(t *testing.T, name string, patent bool) (lines []tvsync.Line) {
	std, err := standard.Lookup(name)
	require.NoError(t, err)
	opts := tvsync.Options{StartFrame: 1}
	if patent {
		opts.Clock80 = new(tvsync.PatentClock80(std.Raster))
	}
	g, err := tvsync.NewGenerator(std, std.DefaultRate, opts)
	require.NoError(t, err)
	for range 2 * std.Raster.Lines {
		lines = append(lines, g.Next())
	}
	return lines
}

func TestTheGatesOfBothTimings(t *testing.T) {
	const h = 286 / 4.5
	// The ends of line sync, an equalising and a broad pulse, then the picture and the burst, in µs.
	for _, c := range []struct {
		name              string
		patent            bool
		equalising, broad int
		want              []float64
	}{
		{"pal", false, 4, 2, []float64{4.7, 2.35, 27.3, 10.5, 62.5, 5.6, 5.6 + 10/4.43361875}},
		{"pal", true, 4, 2, []float64{4.73, 2.33, 27.2, 10.4, 62.4, 5.6, 7.86}},
		{"ntsc", true, 2, 5, []float64{0.074 * h, 0.0365 * h, 0.425 * h, 0.15 * h, 0.975 * h, 0.0855 * h, 0.123 * h}},
	} {
		lines := twoFrames(t, c.name, c.patent)
		l := lines[99]
		for i, got := range []standard.Seconds{
			l.Pulses[0].To, lines[c.equalising-1].Pulses[0].To, lines[c.broad-1].Pulses[0].To,
			l.Picture.From, l.Picture.To, l.Burst.From, l.Burst.To,
		} {
			assert.InDelta(t, c.want[i], 1e6*float64(got), 1e-6, "%s, edge %d", c.name, i)
		}
	}
}

func TestTheCountersFollowTheStandardsSequence(t *testing.T) {
	for _, name := range []string{"pal", "pal-m", "ntsc", "secam"} {
		table := twoFrames(t, name, false)
		var blanked int
		for i, got := range twoFrames(t, name, true) {
			want := table[i]
			require.Equal(t,
				[]any{want.Number, want.Field, want.Frame, want.VSwitch, want.Burst.Opens()},
				[]any{got.Number, got.Field, got.Frame, got.VSwitch, got.Burst.Opens()}, name)
			for half, pulse := range got.Pulses[:2] {
				require.InDelta(t, float64(want.Pulses[half].From), float64(pulse.From), 1e-12)
				require.InDelta(t, float64(want.Pulses[half].To), float64(pulse.To), 0.11e-6)
			}
			if got.Picture.Opens() {
				require.Equal(t, want.Row, got.Row)
			}
			if !got.Unblanked.Opens() {
				blanked++
			}
		}
		// Field blanking is 20 lines. In one field of two that is 19 whole lines and two halves.
		assert.Equal(t, 2*(20+19), blanked, name)
	}
}

func TestTheRangeOfTheFlipFlopDelay(t *testing.T) {
	for delay, allowed := range map[standard.Seconds]bool{-1e-9: false, 0: true, 349e-9: true, 351e-9: false} {
		err := tvsync.Options{Clock80: &tvsync.Clock80{Delay: delay}}.Check(standard.All()[0])
		assert.Equal(t, allowed, err == nil, delay)
	}
}
