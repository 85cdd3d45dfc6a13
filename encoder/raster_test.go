package encoder_test

import (
	"math"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"gonum.org/v1/gonum/stat"

	"github.com/cvbsgen/cvbsgen/encoder"
	"github.com/cvbsgen/cvbsgen/internal/testkit"
	"github.com/cvbsgen/cvbsgen/picture"
	"github.com/cvbsgen/cvbsgen/standard"
)

func TestLineRateAndJitter(t *testing.T) {
	forEach(t, everyOne, "bars", 2, func(t *testing.T, c capture) {
		var times, errors []float64
		for line := 2; line <= 2*c.lines; line++ {
			times = append(times, float64(line)*c.period())
			errors = append(errors, c.line(line).Crossing(c.sync/2, -0.5*us, 0.5*us))
		}
		_, slope := stat.LinearRegression(times, errors, nil, false)
		w := newWorst(t)
		w.add("line rate, ppm", slope*1e6)
		w.add("jitter, ns rms", stat.PopStdDev(errors, nil)/ns)
		w.add("0H, ns", stat.Mean(errors, nil)/ns)
		w.below("line rate, ppm", 0.0002)
		w.below("jitter, ns rms", 0.1)
		w.below("0H, ns", 0.01)
	})
}

func TestEveryPulseOfTheFrame(t *testing.T) {
	forEach(t, everyOne, "black", 2, func(t *testing.T, c capture) {
		w := newWorst(t)
		for half := 1; half <= 2*c.lines; half++ {
			pulse := c.trace.From(float64(half) * c.period() / 2)
			width := c.pulseWidth(1 + float64(half%(2*c.lines))/2)
			if width == 0 {
				assert.Greater(t, pulse.Window(0, 2*us).Mean(), c.sync/2, "a pulse at half line %d", half)
				continue
			}
			edge := func(height, at float64) float64 { return pulse.Crossing(height*c.sync, at-0.4*us, at+0.4*us) }
			w.add("pulse width, ns", (edge(0.5, width)-edge(0.5, 0)-width)/ns)
			w.add("sync rise, ns", (edge(0.9, 0)-edge(0.1, 0)-c.rise)/ns)
			w.add("sync rise, ns", (edge(0.1, width)-edge(0.9, width)-c.rise)/ns)
			w.add("sync level, mV", (pulse.Window(0.5*us, width-0.5*us).Mean()-c.sync)/mV)
		}
		w.below("pulse width, ns", 0.7)
		w.below("sync rise, ns", 3)
		w.below("sync level, mV", 0.01)
	})
}

func TestPictureLinesAndHalfLines(t *testing.T) {
	forEach(t, []figures{mono625, mono525}, "white", 2, func(t *testing.T, c capture) {
		w := newWorst(t)
		for line := 1; line <= c.lines; line++ {
			from, to, trace := c.pictureStart, c.period()-1.5*us, c.line(line)
			switch {
			case line == c.secondHalf:
				from += c.period() / 2
			case line == c.firstHalf:
				to -= c.period() / 2
			case !within(line, c.fullLines):
				_, high := trace.Window(0.1*us, c.period()).Range()
				assert.LessOrEqual(t, high, 0.0, "line %d", line)
				continue
			}
			w.add("blanking edge, ns", (trace.Crossing(c.white/2, 1*us, c.period())-from)/ns)
			w.add("blanking edge, ns", (trace.Crossing(c.white/2, from+us, c.period())-to)/ns)
			rise := trace.Crossing(0.9*c.white, from-us, to) - trace.Crossing(0.1*c.white, from-us, to)
			w.add("blanking rise, ns", (rise-c.blankingRise)/ns)
		}
		w.below("blanking edge, ns", 0.3)
		w.below("blanking rise, ns", 2)
	})
}

func TestSetUpExistsOnlyInThePicture(t *testing.T) {
	c := record(t, ntsc, "16M", patternFor(t, "ntsc", "black"), encoder.Options{})
	assert.InDelta(t, 7.5*ire, c.line(100).Window(10*us, 61*us).Mean(), 0.02*mV)
	assert.Zero(t, c.line(100).Window(8.3*us, 9*us).Peak())
	assert.Zero(t, c.line(20).Window(9*us, 63*us).Peak())
}

func TestRowsLandOnTheirLines(t *testing.T) {
	rows := map[int]map[int]int{
		625: {23: 0, 336: 1, 24: 2, 310: 574, 623: 575},
		525: {283: 0, 21: 1, 284: 2, 525: 484, 263: 485},
	}
	for _, f := range []figures{mono625, mono525} {
		frame := paint(t, f, func(_ float64, row int) picture.Colour { return picture.Colour{Y: float64(row) / 600} })
		c := record(t, f, "16M", frame, encoder.Options{})
		for line, row := range rows[f.lines] {
			at := 20 * us
			if line == f.secondHalf {
				at = 50 * us
			}
			assert.InDelta(t, row, (c.line(line).At(at)-f.black)/(f.white-f.black)*600, 0.05, "line %d", line)
		}
	}
}

func TestTheEndsOfTheRangeOfRates(t *testing.T) {
	for _, c := range []struct {
		figures
		rate string
	}{
		{pal, "11467237.5"}, {ntsc, "9759091"}, {secam, "11412500"},
		{mono625, "2.6M"}, {mono525, "4M"},
		{pal, "200M"}, {secam, "200M"},
	} {
		frame := paint(t, c.figures, func(float64, int) picture.Colour { return picture.Colour{Y: 0.5} })
		for _, source := range []picture.Source{frame, patternFor(t, c.name, "flat:50%")} {
			got := record(t, c.figures, c.rate, source, encoder.Options{})
			assert.Len(t, got.trace.Samples, int(math.Ceil(got.trace.Rate*float64(c.lines)*c.period()-1e-6)))
			for line := 100; line < 110; line++ {
				zeroH := got.line(line).Crossing(c.sync/2, -us, us)
				assert.InDelta(t, 0, zeroH, 0.02/got.trace.Rate, "%s %s", c.name, c.rate)
				grey := got.line(line).Window(20*us, 52*us).Mean()
				assert.InDelta(t, (c.white+c.black)/2, grey, mV, "%s %s", c.name, c.rate)
			}
		}
	}
}

func TestTheOtherRastersAgreeWithTheTextbookSampleForSample(t *testing.T) {
	for name, book := range testkit.OtherRasters() {
		const rate = 12_345_678
		book.Colours = [][3]float64{{1, 1, 1}}
		want := book.Samples(rate, 2)
		opts := encoder.Options{Rate: standard.NewRate(rate, 1), Frames: 2}
		got := readAll(t, name, patternFor(t, name, "white"), opts)
		require.Len(t, got, len(want), name)
		difference := testkit.Mapped(got, func(i int, v float64) float64 { return v - float64(want[i]) })
		assert.Less(t, testkit.Trace{Samples: difference}.Peak(), 1*mV, name)
	}
}
