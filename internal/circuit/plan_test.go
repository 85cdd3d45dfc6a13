package circuit_test

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/cvbsgen/cvbsgen/internal/circuit"
	"github.com/cvbsgen/cvbsgen/internal/testkit"
	"github.com/cvbsgen/cvbsgen/oscillator"
	"github.com/cvbsgen/cvbsgen/standard"
	tvsync "github.com/cvbsgen/cvbsgen/sync"
)

var rate = standard.NewRate(16e6, 1)

func config(t *testing.T, name string, startFrame int64) circuit.Config {
	std, err := standard.Lookup(name)
	require.NoError(t, err)
	return circuit.Config{Standard: std, Rate: rate, Sync: tvsync.Options{StartFrame: startFrame}}
}

func newPlanner(t *testing.T, c circuit.Config) *circuit.Planner {
	p, err := circuit.New(c)
	require.NoError(t, err)
	return p
}

// At 16 MHz an NTSC line is 9152/9 samples, and 227.5 cycles of subcarrier.
func TestPlansKeepExactTime(t *testing.T) {
	for _, delay := range []float64{0, 0.25} {
		c := config(t, "ntsc", 3)
		c.SampleDelay = delay
		planner := newPlanner(t, c)
		sample := 3 * 525 * 9152 / 9
		for index := 3 * 525; index < 4*525; index++ {
			p, zeroH := planner.Next(), float64(index)*9152/9
			require.InDelta(t, (zeroH-delay)/16e6, float64(planner.Time(&p)), 1e-15)
			require.InDelta(t, (float64(sample)+delay-zeroH)/16e6, p.Timebase(rate).Start, 1e-15)
			require.InDelta(t, 0, testkit.Wrap(360*(p.Carrier.Phase-227.5*float64(index))), 1e-6)
			require.InDelta(t, 0.499, p.Timebase(rate).Start*16e6, 0.5, "the line has the first sample from its 0H on")
			sample += p.Samples()
		}
	}
}

func TestSECAMsLoopsTakeTurns(t *testing.T) {
	planner := newPlanner(t, config(t, "secam", 1))
	for _, want := range []float64{4250000, 4406250, 4250000} {
		assert.InDelta(t, want, float64(planner.Next().Carrier.Frequency), 1e-6)
	}
}

func TestTheRingCounterIsResetOnceAFrame(t *testing.T) {
	for _, c := range []struct {
		name             string
		resetField, line int
	}{{"lineseq-525", 0, 4}, {"lineseq-525", 1, 266}, {"lineseq-625", 0, 1}, {"lineseq-625", 1, 313}} {
		settings := config(t, c.name, 0)
		settings.Standard.Sequential.ResetField = c.resetField
		planner, lines := newPlanner(t, settings), settings.Standard.Raster.Lines
		for range 2 * lines {
			p := planner.Next()
			require.Equal(t, (p.Number-c.line+lines)%lines%3, p.Primary, "%+v on line %d", c, p.Number)
		}
	}
}

// A stretched line is a nominal one read more finely, so its carrier has the same cycles in less time.
func TestAStretchedLineKeepsNominalTime(t *testing.T) {
	pal := config(t, "pal", 0).Standard
	loop, err := oscillator.New(pal.Raster.LineRate, pal.QAM.Subcarrier, oscillator.Tuning{})
	require.NoError(t, err)
	p := circuit.Plan{Line: tvsync.Line{Period: 64e-6, Stretch: 0.01}}
	assert.InEpsilon(t, 1/16e6/1.01, p.Timebase(rate).Step, 1e-12)
	assert.InEpsilon(t, 4433618.75*1.01, float64(p.Drive(loop).Frequency), 1e-12)
	assert.InDelta(t, 0, testkit.Wrap(360*(p.Drive(loop).Phase-283.7516*1.01)), 1e-6)
}

// Genlock's past cannot be skipped, so the frames before the start are run through.
func TestGenlockStartsAtTheFrameAskedFor(t *testing.T) {
	c, book := config(t, "mono-625", 2), testkit.TextbookPAL()
	book.CyclesPerLine = 0
	c.Sync.Genlock = &tvsync.Genlock{Reference: testkit.Reader(book.Samples(4e6, 1)), Rate: standard.NewRate(4e6, 1)}
	p := newPlanner(t, c).Next()
	assert.Equal(t, []int64{2, 1250}, []int64{p.Frame, p.Index})
}
