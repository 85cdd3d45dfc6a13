package sync_test

import (
	"errors"
	"io"
	"math"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/cvbsgen/cvbsgen/internal/testkit"
	"github.com/cvbsgen/cvbsgen/standard"
	tvsync "github.com/cvbsgen/cvbsgen/sync"
)

// reference is a frame of black that repeats. Its rate is low, for speed, and
// its edges are slow to suit.
type reference struct {
	std        standard.Standard
	frame      []float32
	at, length int // samples; it ends at length
	err        error
}

const samplesInLine = 192

func newReference(t require.TestingT, name string) reference {
	b := map[string]testkit.Textbook{"mono-625": testkit.TextbookPAL(), "mono-525": testkit.TextbookNTSC()}[name]
	b.CyclesPerLine, b.Colours, b.SyncRise = 0, [][3]float64{{}}, 600e-9
	std, err := standard.Lookup(name)
	require.NoError(t, err)
	return reference{std: std, frame: b.Samples(samplesInLine*b.LineRate, 1), length: math.MaxInt, err: io.EOF}
}

func (r *reference) Read(p []float32) (int, error) {
	if r.at >= r.length {
		return 0, r.err
	}
	n := copy(p[:min(len(p), r.length-r.at)], r.frame[r.at%len(r.frame):])
	r.at += n
	return n, nil
}

// chase is a generator on its way to a reference. Errors are in lines, and are
// worked out from where the reference is known to be.
type chase struct {
	*tvsync.Generator
	lines      float64
	head, rate float64 // the reference's lines at time 0, and in each of ours
	line       tvsync.Line
}

// start gives the reference a head start, and a line rate that is ppm high.
func (r reference) start(t require.TestingT, head int, ppm int64, g tvsync.Genlock, clock *tvsync.Clock80) *chase {
	r.at = head
	g.Reference, g.Rate = &r, r.std.Raster.LineRate.Times(samplesInLine*(1e6+ppm), 1e6)
	opts := tvsync.Options{Genlock: &g, Clock80: clock}
	generator, err := tvsync.NewGenerator(r.std, r.std.Raster.LineRate.Times(1000, 1), opts)
	require.NoError(t, err)
	return &chase{
		Generator: generator, lines: float64(r.std.Raster.Lines),
		head: float64(head) / samplesInLine, rate: 1 + float64(ppm)/1e6,
	}
}

func (c *chase) seconds() float64 {
	return c.line.Start.Since(tvsync.Instant{}) / 1000 * float64(c.line.Period)
}

// late returns by how many lines the generator trails, the shorter way round a cycle.
func (c *chase) late(cycle float64) float64 {
	return math.Remainder(c.head+c.rate*c.line.Start.Since(tvsync.Instant{})/1000-float64(c.line.Number-1), cycle)
}

func (c *chase) runTo(seconds float64, each func()) {
	for c.seconds() < seconds {
		c.line = c.Next()
		if each != nil {
			each()
		}
	}
}

// timeToLock returns the last time at which the generator was over 10 ns out.
func (c *chase) timeToLock(limit, cycle float64) (seconds float64) {
	c.runTo(limit, func() {
		if math.Abs(c.late(cycle))*float64(c.line.Period) > 10e-9 {
			seconds = c.seconds()
		}
	})
	return seconds
}

func TestGenlockFromEveryOffset(t *testing.T) {
	references := []reference{newReference(t, "mono-625"), newReference(t, "mono-525")}
	testkit.Property(t, func(t *rapid.T) {
		r := references[rapid.IntRange(0, 1).Draw(t, "raster")]
		// Small numbers would be drawn too often, so they are spread over the frame.
		head := rapid.IntRange(0, len(r.frame)-1).Draw(t, "offset") * 7919 % len(r.frame)
		ppm := rapid.SampledFrom([]int64{0, 0, -109, 500}).Draw(t, "ppm")
		c := r.start(t, head, ppm, tvsync.Genlock{}, nil)
		c.line = c.Next()
		first, travelled := c.late(c.lines), 0.0
		for last := c.line; c.seconds() < 3; last = c.line {
			c.line = c.Next()
			follows := c.line.Start == last.End && c.line.Number == last.Number%int(c.lines)+1
			if !follows || math.Abs(c.line.Stretch) > 0.0106 {
				t.Fatalf("it jumped from %+v to %+v", last, c.line)
			}
			travelled += math.Abs(c.line.Stretch + float64(ppm)/1e6)
		}
		require.Less(t, travelled, math.Abs(first)+3, "the shorter way")
		require.InDelta(t, 0, c.late(c.lines)*float64(c.line.Period), 10e-9, "in the same line of the same field")
		require.Equal(t, tvsync.InStep, c.Probe().State)
	})
}

func TestFieldModeTakesHalfAsLongAtWorst(t *testing.T) {
	r := newReference(t, "mono-625")
	for _, c := range []struct {
		genlock tvsync.Genlock
		limit   float64
		// The times of docs/reference/circuits.md, and half their last digit.
		frame, field, rounding float64
	}{{tvsync.Genlock{}, 3, 2.06, 1.05, 0.005}, {tvsync.Genlock{Servo: tvsync.Digital}, 18, 16.0, 8.2, 0.05}} {
		frame := r.start(t, 312*samplesInLine, 0, c.genlock, nil).timeToLock(c.limit, 625)
		c.genlock.Mode = tvsync.FieldLock
		field := r.start(t, 156*samplesInLine, 0, c.genlock, nil).timeToLock(c.limit*0.6, 625)
		t.Logf("servo %d: %.2f s by frames, %.2f s by fields", c.genlock.Servo, frame, field)
		assert.InDeltaSlice(t, []float64{c.frame, c.field}, []float64{frame, field}, c.rounding)
		assert.InDelta(t, 0.5, field/frame, 0.05)
	}
}

func TestTheServosSteps(t *testing.T) {
	r := newReference(t, "mono-625")
	for _, c := range []struct {
		servo       tvsync.Servo
		lines, want float64
	}{
		{tvsync.Digital, 100, -0.00125}, {tvsync.Digital, 525, +0.00125},
		{tvsync.Proportional, 100, -0.01}, {tvsync.Proportional, 525, +0.01},
		{tvsync.Proportional, 3.4, -3.5 / 625}, // it counts half lines, and makes them up in a frame
	} {
		run := r.start(t, int(c.lines*samplesInLine), 0, tvsync.Genlock{Servo: c.servo}, nil)
		run.runTo(0.06, nil)
		assert.InDelta(t, c.want, run.line.Stretch, 1e-12, "%+v", c)
		assert.Equal(t, tvsync.Pulling, run.Probe().State)
	}
}

// A second-order loop of 30 Hz, with a damping of 0.9, takes up a step of phase as
// e^(−ζωt)·(cos ω′t − ζ/√(1 − ζ²)·sin ω′t), where ω′ = ω·√(1 − ζ²).
func TestTheLineDiscriminatorsStepResponse(t *testing.T) {
	const omega, damping, step = 2 * math.Pi * 30, 0.9, 0.25
	r := newReference(t, "mono-625")
	clock := new(tvsync.PatentClock80(r.std.Raster))
	c := r.start(t, step*samplesInLine, 0, tvsync.Genlock{Mode: tvsync.FieldReset}, clock)
	root := math.Sqrt(1 - damping*damping)
	c.runTo(0.03, func() {
		time := max(c.seconds()-64e-6, 0) // the reference's first whole line is its second
		sin, cos := math.Sincos(omega * root * time)
		require.InDelta(t, math.Exp(-damping*omega*time)*(cos-damping/root*sin), c.late(1)/step, 0.01, "at %g s", time)
	})
}

func TestFieldModeIgnoresParity(t *testing.T) {
	r := newReference(t, "mono-625")
	for _, servo := range []tvsync.Servo{tvsync.Proportional, tvsync.Digital} {
		for _, head := range []float64{0.53, 0.7, 290, 312.5, 313.1, 330.3} {
			c := r.start(t, int(head*samplesInLine), 0, tvsync.Genlock{Mode: tvsync.FieldLock, Servo: servo}, nil)
			assert.Less(t, c.timeToLock(2, 1), 1.5, "line sync is in step")
			assert.InDelta(t, math.Round(head/312.5)*312.5, math.Abs(c.late(625)), 0.51)
			assert.Equal(t, tvsync.InStep, c.Probe().State)
		}
	}
}

func TestADigitalStepThatIsTooLargeHunts(t *testing.T) {
	genlock := tvsync.Genlock{Servo: tvsync.Digital, Step: 0.01}
	c := newReference(t, "mono-625").start(t, 20*samplesInLine+99, 0, genlock, nil)
	reversals, last := 0, 0.0
	c.runTo(1, func() {
		if c.line.Stretch*last < 0 {
			reversals++
		}
		last = c.line.Stretch
	})
	assert.Greater(t, reversals, 15, "at nearly every frame")
}

func TestGenlockOffsets(t *testing.T) {
	r := newReference(t, "mono-625")
	for _, lines := range []float64{0.01, -0.3, 17.25, -40} {
		c := r.start(t, 0, 0, tvsync.Genlock{Delay: standard.Seconds(lines * 64e-6)}, nil)
		c.runTo(0.6, nil)
		assert.InDelta(t, lines, c.late(625), 10e-9/64e-6)
	}
}

func TestGenlockHoldsOver(t *testing.T) {
	r := newReference(t, "mono-625")
	r.length = 20 * len(r.frame)
	c := r.start(t, 500, -109, tvsync.Genlock{}, nil)
	c.runTo(0.79, nil)
	assert.Equal(t, tvsync.InStep, c.Probe().State)
	end := (20*625 - c.head) / c.rate * 64e-6
	c.runTo(end+21*64e-6, nil)
	assert.Equal(t, tvsync.InStep, c.Probe().State, "up to 24 lines is a dropout")
	c.runTo(end+25*64e-6, nil)
	assert.Equal(t, tvsync.HoldingOver, c.Probe().State)
	c.runTo(2, nil)
	assert.Equal(t, tvsync.HoldingOver, c.Probe().State)
	assert.InDelta(t, 0, c.late(625)*64e-6, 100e-9, "where the reference would be by now")
	assert.NoError(t, c.Err())

	r.err = errors.New("broken")
	c = r.start(t, 0, 0, tvsync.Genlock{}, nil)
	c.runTo(1, nil)
	assert.ErrorContains(t, c.Err(), "the reference: broken")
}

func TestTheExternalFieldReset(t *testing.T) {
	r := newReference(t, "mono-625")
	for head, want := range map[float64]int{0: 0, 0.2: 0, 100: 1, 412.3: 1} {
		clock := new(tvsync.PatentClock80(r.std.Raster))
		c := r.start(t, int(head*samplesInLine), 0, tvsync.Genlock{Mode: tvsync.FieldReset}, clock)
		jumps, last := 0, 0
		c.runTo(0.15, func() {
			if c.line.Number != last%625+1 {
				jumps++
			}
			last = c.line.Number
		})
		assert.Equal(t, want, jumps, "a reset is ignored once the divider is in step")
		assert.InDelta(t, 0, c.late(625)*64e-6, 10e-9)
		assert.Equal(t, tvsync.InStep, c.Probe().State)
	}
}

func TestBadReferences(t *testing.T) {
	r, pal := newReference(t, "mono-525"), standard.All()[0]
	rate := r.std.Raster.LineRate.Times(samplesInLine, 1)
	for says, g := range map[string]tvsync.Genlock{
		"the reference has 525 lines, and the signal 625": {Reference: &r, Rate: rate},
		"the reference: no video signal found": {
			Reference: testkit.Reader(make([]float32, 1e5)), Rate: rate,
		},
		"only the 80 fH generator": {Mode: tvsync.FieldReset},
		"within 625 lines":         {Delay: 1},
		"no reference":             {},
	} {
		_, err := tvsync.NewGenerator(pal, pal.DefaultRate, tvsync.Options{Genlock: &g})
		assert.ErrorContains(t, err, says)
	}
}
