package encoder_test

import (
	"math"
	"testing"

	"github.com/stretchr/testify/assert"
	"gonum.org/v1/gonum/stat"

	"github.com/cvbsgen/cvbsgen/encoder"
	"github.com/cvbsgen/cvbsgen/internal/testkit"
	"github.com/cvbsgen/cvbsgen/oscillator"
	"github.com/cvbsgen/cvbsgen/picture"
	"github.com/cvbsgen/cvbsgen/standard"
)

func (c capture) hasBurst(number int) bool {
	frame := int(c.index(number) / int64(c.lines))
	return !within((number-1)%c.lines+1, c.noBurst[frame%len(c.noBurst)])
}

// burstError returns how far the burst leads the ideal one, in degrees.
func (c capture) burstError(number int) float64 {
	return testkit.Wrap(c.burstOn(number).Phase - c.burstPhase(c.index(number)))
}

// frequencyError returns the slope of the burst's phase up to a line, in hertz.
func (c capture) frequencyError(last int) float64 {
	var times, cycles []float64
	var phase float64
	for line := 1; line <= last; line++ {
		if c.hasBurst(line) {
			phase += testkit.Wrap(c.burstError(line) - phase)
			times, cycles = append(times, float64(line)*c.period()), append(cycles, phase/360)
		}
	}
	_, slope := stat.LinearRegression(times, cycles, nil, false)
	return slope
}

func TestBurstThroughTheColourSequence(t *testing.T) {
	forEach(t, quadratures, "black", 4, func(t *testing.T, c capture) {
		w := newWorst(t)
		for line := 1; line <= 4*c.lines; line++ {
			if !c.hasBurst(line) {
				assert.Less(t, c.burstOn(line).Amplitude, 0.01*mV, "line %d", line)
				continue
			}
			w.add("burst amplitude, %", 100*(2*c.burstOn(line).Amplitude/c.burst-1))
			w.add("SC/H, degrees", c.burstError(line))
		}
		w.add("subcarrier, Hz", c.frequencyError(4*c.lines))
		w.below("burst amplitude, %", 0.02)
		w.below("SC/H, degrees", 0.005)
		w.below("subcarrier, Hz", 0.00001)
	})
}

// The frequency is read from the samples alone: roughly along one line of a flat colour, and then
// exactly from the phase of that colour 2, 20 and 200 lines later, where V has the same sign.
func TestTheSubcarrierHasThePrintedFrequency(t *testing.T) {
	for name, printed := range map[string]float64{
		"pal": 4433618.75, "pal-m": 3575611.89, "pal-n": 3582056.25, "pal-60": 4433618.75, "pal-288p": 4433618.75,
		"ntsc": 3579545.45, "ntsc-j": 3579545.45, "ntsc-443": 4433618.75, "ntsc-240p": 3579545.45,
	} {
		opts := encoder.Options{Rate: standard.NewRate(16e6, 1), Frames: 1}
		x := testkit.Trace{Samples: readAll(t, name, patternFor(t, name, "flat:red"), opts), Rate: 16e6}
		period := float64(lookup(t, name).Raster.LineRate.Period())
		colour := func(line float64) testkit.Trace { return x.Window(line*period+15*us, line*period+55*us) }
		found := colour(30).Frequency(printed-10e3, printed+10e3)
		for _, lines := range []float64{2, 20, 200} {
			gained := testkit.Wrap(colour(30+lines).Fit(found).Phase - colour(30).Fit(found).Phase)
			found += gained / 360 / (lines * period)
		}
		assert.InDelta(t, printed, found, 0.005, name)
	}
}

func TestBurstEnvelope(t *testing.T) {
	for _, f := range quadratures {
		checkBurstEnvelope(t, record(t, f, "100M", patternFor(t, f.name, "black"), encoder.Options{}))
	}
}

func checkBurstEnvelope(t *testing.T, c capture) {
	f := c.figures
	envelope := func(time float64) float64 {
		var product, power float64
		for line := 30; line < 34; line++ {
			degrees := f.phaseAt0H(c.index(line)) + f.burstPhase(c.index(line))
			carrier := math.Sin(2*math.Pi*f.fsc()*time + degrees*math.Pi/180)
			product, power = product+carrier*c.line(line).At(time), power+carrier*carrier
		}
		return product / power / (f.burst / 2)
	}
	at := func(height, near float64) float64 { return testkit.Solve(envelope, height, near-0.2*us, near+0.2*us) }
	end := f.burstStart + f.burstCycles/f.fsc()
	// NTSC's carrier is zero at the half-amplitude points, so they are read from either side.
	assert.InDelta(t, f.burstStart, (at(0.25, f.burstStart)+at(0.75, f.burstStart))/2, 5*ns, f.name)
	assert.InDelta(t, end, (at(0.25, end)+at(0.75, end))/2, 5*ns, f.name)
	assert.InDelta(t, 300*ns, at(0.9, f.burstStart)-at(0.1, f.burstStart), 20*ns, f.name)
}

func checkBars(t *testing.T, c capture, level float64) {
	w := newWorst(t)
	for _, line := range []int{100, 101, 102, 103, 400, 401} {
		for i, rgb := range barColours(level) {
			y, blue, red := differences(rgb)
			u, v := 0.492111*blue, 0.877283*red*c.vSign(c.index(line))
			centre := c.across((float64(i) + 0.5) / 8)
			got := c.chroma(line, centre-1.5*us, centre+1.5*us)
			w.add("bar luma, mV", (got.Level-c.black-y*(c.white-c.black))/mV)
			if i == 0 || i == 7 {
				assert.Less(t, got.Amplitude, 0.1*mV)
				continue
			}
			w.add("bar chroma, %", 100*(got.Amplitude/(math.Hypot(u, v)*(c.white-c.black))-1))
			w.add("bar phase, degrees", testkit.Wrap(got.Phase-math.Atan2(v, u)*180/math.Pi))
		}
	}
	w.below("bar luma, mV", 0.02)
	w.below("bar chroma, %", 0.04)
	w.below("bar phase, degrees", 0.02)
}

func TestBars(t *testing.T) {
	forEach(t, quadratures, "bars", 1, func(t *testing.T, c capture) { checkBars(t, c, 0.75) })
	forEach(t, []figures{pal, ntsc}, "bars100", 1, func(t *testing.T, c capture) { checkBars(t, c, 1) })
}

func pixelBars(t *testing.T, f figures) *picture.Frame {
	return paint(t, f, func(time float64, _ int) picture.Colour {
		bar := int(8 * (time - f.across(0)) / (f.across(1) - f.across(0)))
		y, blue, red := differences(barColours(0.75)[min(max(bar, 0), 7)])
		return picture.Colour{Y: y, U: 0.492111 * blue, V: 0.877283 * red}
	})
}

func TestBarsMadeOfPixels(t *testing.T) {
	for _, f := range []figures{pal, ntsc} {
		for _, c := range conditions {
			checkBars(t, record(t, f, c.rate, pixelBars(t, f), encoder.Options{StartFrame: c.start}), 0.75)
		}
	}
	checkBars(t, record(t, ntsc, "16M", patternFor(t, "ntsc", "bars"), encoder.Options{NarrowQ: true}), 0.75)
}

// The yellow and red bars of SMPTE 170M Table A.4, and of the EBU. The latter
// rest on BT.470's U weight of 0.493, which is 0.18 % above BT.1700's.
func TestBarsAgainstThePrintedTables(t *testing.T) {
	for _, want := range []struct {
		figures
		bar, luma, chroma, phase, unit float64
	}{
		{ntsc, 1, 69.0, 62.1, 167.1, ire}, {ntsc, 5, 28.2, 87.7, 103.5, ire},
		{pal, 1, 465.2, 470.5, 167.1, mV}, {pal, 5, 157.0, 663.8, 103.5, mV},
	} {
		c := record(t, want.figures, "4fsc", patternFor(t, want.name, "bars"), encoder.Options{})
		got := c.chroma(101, c.across((want.bar+0.3)/8), c.across((want.bar+0.7)/8))
		assert.InDelta(t, want.luma, got.Level/want.unit, 0.1)
		assert.InEpsilon(t, want.chroma, 2*got.Amplitude/want.unit, 0.003)
		assert.InDelta(t, want.phase, got.Phase, 0.1)
	}
}

// sideband returns the gain in dB and the delay of a chroma grating.
func sideband(
	t *testing.T, f figures, frequency float64, axis picture.Colour, opts encoder.Options,
) (gain, delay float64) {
	c := record(t, f, "27M", grating(t, f, frequency, axis), opts)
	// sin(Ωt)·A·sin(ωt + φ) has the upper sideband A/2·sin((ω + Ω)t + φ − 90°).
	got := c.line(101).Window(16*us, 56*us).Fit(f.fsc() + frequency)
	phase := f.phaseAt0H(100) + math.Atan2(axis.V, axis.U)*180/math.Pi - 90
	gain = testkit.Decibels(2 * got.Amplitude / (math.Hypot(axis.U, axis.V) * (f.white - f.black)))
	return gain, testkit.Wrap(phase-got.Phase) / 360 / frequency
}

func TestChromaBandwidthAndCoincidence(t *testing.T) {
	for f, limit := range map[*figures]float64{&pal: -3, &ntsc: -2} {
		for _, axis := range []picture.Colour{{U: 0.2}, {V: 0.2}} {
			gain, delay := sideband(t, *f, 1.3e6, axis, encoder.Options{})
			assert.Greater(t, gain, limit)
			assert.Less(t, gain, -1.0, "chroma is filtered")
			assert.InDelta(t, 0, delay, 2*ns)
		}
	}
}

// The stop bands lie beyond what chroma pixels can hold, so they are read from
// the spectrum of an edge: the step in V from yellow to cyan.
func TestChromaStopBand(t *testing.T) {
	for f, stop := range map[*figures]float64{&pal: 4e6, &quadratures[2]: 3.6e6, &ntsc: 3.6e6} {
		for _, source := range []picture.Source{patternFor(t, f.name, "bars"), pixelBars(t, *f)} {
			std := lookup(t, f.name)
			opts := encoder.Options{Rate: std.Fsc.Times(16, 1), Frames: 1, SeparateYC: true}
			samples := readAll(t, f.name, source, opts)
			chroma := testkit.Trace{Rate: 16 * f.fsc()}
			for i := 1; i < len(samples); i += 2 {
				chroma.Samples = append(chroma.Samples, samples[i])
			}
			edge := chroma.From(100*f.period()).Window(f.across(0.25)-3*us, f.across(0.25)+3*us)
			// The spectrum of a step falls as 1/f of itself.
			loss := testkit.Decibels(hannLine(edge, f.fsc()+stop) * stop / (hannLine(edge, f.fsc()+0.6e6) * 0.6e6))
			assert.Less(t, loss, -20.0, f.name)
		}
	}
}

func hannLine(t testkit.Trace, frequency float64) float64 {
	var re, im float64
	for i, v := range t.Samples {
		w := math.Sin(math.Pi * float64(i) / float64(len(t.Samples)))
		sin, cos := math.Sincos(2 * math.Pi * frequency * t.Time(i))
		re, im = re+w*w*cos*float64(v), im+w*w*sin*float64(v)
	}
	return math.Hypot(re, im)
}

func TestBandwidthsOf1953(t *testing.T) {
	sin, cos := math.Sincos(33 * math.Pi / 180)
	q, i := picture.Colour{U: 0.2 * cos, V: 0.2 * sin}, picture.Colour{U: -0.2 * sin, V: 0.2 * cos}
	gain := func(frequency float64, axis picture.Colour) float64 {
		g, _ := sideband(t, ntsc, frequency, axis, encoder.Options{NarrowQ: true})
		return g
	}
	assert.Greater(t, gain(0.4e6, q), -2.0)
	assert.Greater(t, gain(0.5e6, q), -6.0)
	assert.LessOrEqual(t, gain(0.6e6, q), -6.0)
	assert.Greater(t, gain(1.3e6, i), -2.0)
}

// Above Q's band only the I axis is left, so a fine grating of any hue comes out at 123°.
func TestTheAxesOf1953AreTurned33Degrees(t *testing.T) {
	const tone = 1.3e6
	for _, hue := range []float64{90, 180} {
		sin, cos := math.Sincos(hue * math.Pi / 180)
		source := grating(t, ntsc, tone, picture.Colour{U: 0.2 * cos, V: 0.2 * sin})
		line := record(t, ntsc, "27M", source, encoder.Options{NarrowQ: true}).line(101).Window(16*us, 56*us)
		// The two sidebands lie 90° either side of the axis.
		upper, lower := line.Fit(ntsc.fsc()+tone).Phase+90, line.Fit(ntsc.fsc()-tone).Phase-90
		axis := upper + testkit.Wrap(lower-upper)/2 - ntsc.phaseAt0H(100)
		assert.InDelta(t, 0, testkit.Wrap(axis-123), 0.2, "from %g°", hue)
	}
}

func TestTheCrystalIsTheSubcarrier(t *testing.T) {
	run := func(f figures, tuning oscillator.Tuning) capture {
		return record(t, f, "16M", patternFor(t, f.name, "black"), encoder.Options{Frames: 4, Oscillator: tuning})
	}
	t.Run("a settled loop starts with its error cancelled", func(t *testing.T) {
		c := run(pal, oscillator.Tuning{CrystalError: 80})
		assert.InDelta(t, 0, c.frequencyError(2500), 0.05)
		assert.InDelta(t, 0, c.burstError(7), 0.1)
	})
	t.Run("beyond it the burst is off frequency", func(t *testing.T) {
		off := run(pal, oscillator.Tuning{CrystalError: 150}).frequencyError(2500) / pal.fsc() * 1e6
		assert.InDelta(t, 100, off, 50, "between the crystal's own error and that less the pull range")
	})
	t.Run("a free crystal shows all of it", func(t *testing.T) {
		c := run(quadratures[3], oscillator.Tuning{CrystalError: -20})
		assert.InDelta(t, -20*4.43361875, c.frequencyError(2100), 0.05)
	})
	t.Run("the loop trails a drift by a steady angle", func(t *testing.T) {
		// Left to itself the crystal would be over 1000° ahead by line 2400.
		want := math.Asin(80*4.43361875/(2*math.Pi*60*60)) * 180 / math.Pi
		assert.InDelta(t, want, run(pal, oscillator.Tuning{Drift: 80}).burstError(2400), 0.02)
	})
	t.Run("the loop holds phase noise down", func(t *testing.T) {
		// Left to itself the phase would wander by 0.5°·√2500, or 25°.
		c := run(pal, oscillator.Tuning{PhaseNoise: 0.5, Seed: 1})
		var squares []float64
		for line := 1; line <= 2500; line++ {
			if c.hasBurst(line) {
				squares = append(squares, math.Pow(c.burstError(line), 2))
			}
		}
		assert.InDelta(t, 1.7, math.Sqrt(stat.Mean(squares, nil)), 0.4)
	})
	t.Run("a cold start pulls in", func(t *testing.T) {
		c := run(ntsc, oscillator.Tuning{CrystalError: 50, ColdStart: true, StartPhase: 120})
		assert.Greater(t, math.Abs(c.burstError(10)), 90.0)
		assert.InDelta(t, 0, c.burstError(1600), 0.1)
		for line := 10; line < 260; line++ {
			step := testkit.Wrap(c.burstError(line+1) - c.burstError(line))
			assert.InDelta(t, 0, step, 360*150e-6*227.5, "no jump at line %d", line)
		}
	})
}
