package decoder_test

import (
	"errors"
	"io"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/cvbsgen/cvbsgen/decoder"
	"github.com/cvbsgen/cvbsgen/internal/testkit"
)

func TestKeepTimeRepeatsAFrameForEachThatIsLost(t *testing.T) {
	const rate, frame = 4_000_000, 160_000
	var x []float32
	for _, grey := range []float64{-1, -1, 0.2, 0.4, -1, -1, -1, 0.6, 0.8, -1} { // −1 is silence
		b := testkit.TextbookPAL()
		b.CyclesPerLine, b.SyncRise, b.Colours = 0, 600e-9, [][3]float64{{grey, grey, grey}}
		if x = append(x, b.Samples(rate, 1)...); grey < 0 {
			clear(x[len(x)-frame:])
		}
	}
	d, err := decoder.New(testkit.Reader(x), hertz(rate), decoder.Options{KeepTime: true})
	require.NoError(t, err)
	var greys []float64
	for f, err := d.Next(); !errors.Is(err, io.EOF); f, err = d.Next() {
		require.NoError(t, err)
		from, to := d.Span()
		n := float64(len(greys))
		assert.InDeltaSlice(t, []float64{0.04 * n, 0.04 * (n + 1)}, []float64{float64(from), float64(to)}, 1e-5)
		greys = append(greys, float64(f.Slice(100).Y[300]))
	}
	require.Len(t, greys, 10)
	assert.InDeltaSlice(t, []float64{0.2, 0.2, 0.2, 0.4, 0.4, 0.4, 0.4, 0.6, 0.8, 0.8}, greys, 0.01)
	assert.Equal(t, 6, d.Repeated())
	assert.Len(t, decode(t, x, rate, decoder.Options{}).frames, 4, "without it")
}

func TestGapsOfLessThanAFrameAddUp(t *testing.T) {
	const rate = 4_000_000
	piece := slices.Concat(generate(t, "mono-625", "bars", rate, 2), make([]float32, 64_000)) // 2.4 frames
	got := decode(t, slices.Repeat(piece, 10), rate, decoder.Options{KeepTime: true})
	assert.InDelta(t, 24, len(got.frames), 1)
}

func TestASignalWithoutInterlaceHasItsOwnFrameRate(t *testing.T) {
	for want, c := range map[float64]testkit.Console{
		59.9228: testkit.ConsoleNTSC(228), 60.0545: testkit.ConsoleNTSC(227.5), 50.1246: testkit.ConsolePAL(283.5),
		62.7992: changed(testkit.ConsoleNTSC(228), func(c *testkit.Console) { c.Fields[0] = 250 }),
	} {
		d, err := decoder.New(testkit.Reader(c.Samples(consoleRate, 3)), hertz(consoleRate), decoder.Options{})
		require.NoError(t, err)
		_, err = d.Next()
		require.NoError(t, err)
		assert.InDelta(t, want, float64(d.FrameRate().Hertz()), 0.0002)
	}
}

func TestAFramesLengthThatBeginsAnywhereGivesAPicture(t *testing.T) {
	for _, c := range []struct {
		x           []float32
		line, lines int
	}{
		{testkit.ConsolePAL(283.7516).Samples(consoleRate, 2), 1024, 313},
		{testkit.TextbookPAL().Samples(consoleRate, 2), 1024, 626},
	} {
		got := decode(t, c.x[150*c.line-20:][:c.lines*c.line], consoleRate, decoder.Options{})
		require.Len(t, got.frames, 1)
		assert.Less(t, rowError(got.last(), 1, true), 1.0)
		assert.Contains(t, got.warnings, "pieced together")
	}
}

func TestAChangeOfInterlaceIsToldOnce(t *testing.T) {
	const i = 262.5
	for says, fields := range map[string][]float64{
		"from 0.07 s the signal has interlace":    {262, 262, 262, 262, i, i, i, i, i, i},
		"from 0.07 s the signal has no interlace": {i, i, i, i, 262, 262, 262, 262, 262, 262},
	} {
		c := changed(testkit.ConsoleNTSC(227.5), func(c *testkit.Console) { c.Fields = fields })
		assert.Regexp(t, "^"+says+"[^\n]*\n$", assertConsole(t, c, c.Samples(consoleRate, 10), 10, 1, 1).warnings)
	}
}
