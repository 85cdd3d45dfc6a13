package encoder_test

import (
	"errors"
	"fmt"
	"io"
	"math"
	"math/big"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/cvbsgen/cvbsgen/encoder"
	"github.com/cvbsgen/cvbsgen/internal/testkit"
	"github.com/cvbsgen/cvbsgen/picture"
	"github.com/cvbsgen/cvbsgen/picture/pattern"
	"github.com/cvbsgen/cvbsgen/standard"
)

// capture is a run of the encoder, rounded to 16 bits.
type capture struct {
	figures
	trace     testkit.Trace // time 0 is the start of its first frame
	firstLine int64
}

func lookup(t require.TestingT, name string) standard.Standard {
	std, err := standard.Lookup(name)
	require.NoError(t, err)
	return std
}

func patternFor(t require.TestingT, name, spec string) picture.Source {
	source, err := pattern.New(spec, lookup(t, name))
	require.NoError(t, err)
	return source
}

func readAll(t require.TestingT, name string, source picture.Source, opts encoder.Options) []float32 {
	return readStandard(t, lookup(t, name), source, opts)
}

func readStandard(t require.TestingT, std standard.Standard, source picture.Source, opts encoder.Options) []float32 {
	enc, err := encoder.New(std, source, opts)
	require.NoError(t, err)
	samples := make([]float32, enc.Len()*int64(enc.Channels()))
	n, err := enc.Read(samples)
	require.NoError(t, err)
	require.Len(t, samples, n)
	_, err = enc.Read(samples)
	require.True(t, errors.Is(err, io.EOF))
	return samples
}

func record(t *testing.T, f figures, rate string, source picture.Source, opts encoder.Options) capture {
	var err error
	opts.Rate, err = lookup(t, f.name).ParseRate(rate)
	require.NoError(t, err)
	opts.Frames = max(opts.Frames, 1)
	samples := readAll(t, f.name, source, opts)
	for i, v := range samples {
		samples[i] = float32(math.Round(float64(v)*32767) / 32767)
	}
	// The first sample is the first at or after the start of the frame.
	c := capture{figures: f, firstLine: opts.StartFrame * int64(f.lines)}
	start := new(big.Rat).Mul(opts.Rate.Rat(), big.NewRat(c.firstLine*f.fH[1], f.fH[0]))
	remainder := new(big.Int).Mod(new(big.Int).Neg(start.Num()), start.Denom())
	lead, _ := new(big.Rat).SetFrac(remainder, start.Denom()).Float64()
	hertz, _ := opts.Rate.Rat().Float64()
	c.trace = testkit.Trace{Samples: samples, Rate: hertz, Start: lead / hertz}
	return c
}

// line returns the signal in time after the ideal 0H of a line. Lines are
// numbered from 1, and on through the frames of the capture.
func (c capture) line(number int) testkit.Trace { return c.trace.From(float64(number-1) * c.period()) }

func (c capture) index(number int) int64 { return c.firstLine + int64(number) - 1 }

// chroma fits the subcarrier between two times, with its phase from +U.
func (c capture) chroma(number int, from, to float64) testkit.Sine {
	s := c.line(number).Window(from, to).Fit(c.fsc())
	s.Phase = testkit.Wrap(s.Phase - c.phaseAt0H(c.index(number)))
	return s
}

func (c capture) burstOn(number int) testkit.Sine {
	return c.chroma(number, c.burstStart+0.35*us, c.burstStart+c.burstCycles/c.fsc()-0.35*us)
}

// aDayIn is a frame some 24 hours in, and not the first of a colour sequence.
const aDayIn = 2_589_411

// condition is a rate and a starting frame.
type condition struct {
	rate  string
	start int64
}

var conditions = []condition{
	{"12M", 0}, {"4fsc", 0}, {"13.5M", 1}, {"16M", aDayIn}, {"12345678.9", aDayIn}, {"191M/7", 2},
}

// forEach runs a check on each standard in each condition.
func forEach(t *testing.T, standards []figures, spec string, frames int64, check func(*testing.T, capture)) {
	for _, f := range standards {
		for _, c := range conditions {
			t.Run(fmt.Sprintf("%s at %s from %d", f.name, c.rate, c.start), func(t *testing.T) {
				t.Parallel()
				opts := encoder.Options{StartFrame: c.start, Frames: frames}
				check(t, record(t, f, c.rate, patternFor(t, f.name, spec), opts))
			})
		}
	}
}

// worst gathers the largest errors of a test. Each is logged at the end, and compared
// with its limit. The limits are the figures of docs/reference/accuracy.md.
type worst struct {
	t      *testing.T
	errors map[string]float64
}

func newWorst(t *testing.T) worst { return worst{t, map[string]float64{}} }

func (w worst) add(name string, err float64) { w.errors[name] = max(w.errors[name], math.Abs(err)) }

func (w worst) below(name string, limit float64) {
	w.t.Helper()
	got, measured := w.errors[name]
	w.t.Logf("worst: %s: %.3g", name, got)
	if !measured || !(got <= limit) {
		w.t.Errorf("%s is %g; the limit is %g", name, got, limit)
	}
}

// paint returns a frame of pixels whose colour is a function of time and row.
func paint(t *testing.T, f figures, colour func(time float64, row int) picture.Colour) *picture.Frame {
	origin := map[int]float64{625: 132, 525: 122}[f.lines]
	frame := picture.NewFrame(lookup(t, f.name).Raster.Grid)
	for y := range frame.Height {
		row := frame.Slice(y)
		for x := range row.Y {
			c := colour((origin+float64(x))/13.5e6, y)
			row.Y[x] = float32(c.Y)
			if x%2 == 0 {
				row.U[x/2], row.V[x/2] = float32(c.U), float32(c.V)
			}
		}
	}
	return frame
}

// grating is mid-grey plus a sine wave in some mixture of Y, U and V.
func grating(t *testing.T, f figures, frequency float64, peak picture.Colour) *picture.Frame {
	return paint(t, f, func(time float64, _ int) picture.Colour {
		s := math.Sin(2 * math.Pi * frequency * time)
		return picture.Colour{Y: 0.5 + s*peak.Y, U: s * peak.U, V: s * peak.V}
	})
}
