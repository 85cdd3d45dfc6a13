package decoder

import (
	"math"

	"github.com/cvbsgen/cvbsgen/dsp"
	"github.com/cvbsgen/cvbsgen/internal/receiver"
	"github.com/cvbsgen/cvbsgen/standard"
)

// secamDecoder is inverse bell, discriminator, de-emphasis and delay line.
//
// It takes frequencies in cycles of the pixel grid, which stretches with the
// line. SECAM's carriers are tied to the line rate, so the error of a capture's
// clock drops out.
type secamDecoder struct {
	*standard.FM
	raster     standard.Raster
	clock      float64
	bell       dsp.Resonance
	band, trap *dsp.Resampler
	emphasis   dsp.Shelf
	restorer   restorer
	// inverse turns the two signals, in order, into U and V in volts.
	inverse [2][2]float32
}

func secamPasses(std standard.Standard, method Method) ([]pass, error) {
	fm, clock := std.FM, float64(std.Raster.Grid.Clock.Hertz())
	d := &secamDecoder{
		FM: fm, raster: std.Raster, clock: clock, inverse: inverseMatrix(std), restorer: newRestorer(fm, clock/2),
		bell:     dsp.NewResonance(float64(fm.BellCentre)/clock, fm.BellPoleQ, fm.BellZeroQ),
		emphasis: dsp.NewShelf(float64(fm.EmphasisPole)/(clock/2), float64(fm.EmphasisZero)/(clock/2)),
	}
	var err error
	if d.band, err = lowPass(std.Raster.Grid, 0.9*standard.Megahertz, 2.3*standard.Megahertz); err != nil {
		return nil, err
	}
	d.trap, err = newTrap(fm, clock)
	if method == SumDifference {
		return []pass{d.demodulate, d.addAndSubtract}, err
	}
	return []pass{d.demodulate, d.changeOver}, err
}

// newTrap takes 40 dB off the whole range of the carrier.
func newTrap(fm *standard.FM, clock float64) (*dsp.Resampler, error) {
	const order, widening = 6, 2.2
	centre, halfWidth := float64(fm.Highest+fm.Lowest)/2, widening*float64(fm.Highest-fm.Lowest)/2
	return dsp.NewResampler(dsp.Filter{
		Response: func(f float64) complex128 {
			return complex(1-math.Exp(-math.Pow((f*clock-centre)/halfWidth, order)), 0)
		},
		Pass: 0.4, Stop: 0.6, Tolerance: 5 * tolerance,
	})
}

func inverseMatrix(std standard.Standard) (m [2][2]float32) {
	a, b := std.FM.Signals[0], std.FM.Signals[1]
	gain := float64(std.Levels.White-std.Levels.Black) / (a.Blue*b.Red - a.Red*b.Blue)
	u, v := gain*standard.WeightU, gain*standard.WeightV
	return [2][2]float32{{float32(u * b.Red), float32(-u * a.Red)}, {float32(-v * b.Blue), float32(v * a.Blue)}}
}

// demodulate leaves the line's signal in separated[0], and luma in composite.
func (d *secamDecoder) demodulate(w *worker, scans []scan, i int, _ *receiver.Field) {
	s := &scans[i]
	signal := d.Signals[s.Signal]
	d.bell.Apply(w.wide[0], s.composite)
	w.demodulate(s.baseband, w.wide[0], dsp.Tone{Frequency: float64(d.BellCentre) / d.clock}, d.band)

	x := s.separated[0]
	discriminate(x, s.baseband)
	perRadian := d.clock / 4 / (2 * math.Pi * float64(signal.Deviation))
	dsp.Scale(x, x, float32(perRadian), float32((d.BellCentre-signal.Rest.Frequency.Hertz())/signal.Deviation))

	// Outside the picture the carrier comes and goes, and the discriminator's output is meaningless.
	const lead = 0.6 * standard.Microsecond
	from := s.from - lead
	if s.from > s.Period/2 {
		from = s.from + lead // a half line has no carrier before its picture
	}
	var abrupt dsp.Edge
	grid := d.raster.Grid
	abrupt.Gate(x, dsp.Timebase{Start: -leftMargin, Step: 2}, grid.Pixel(from), grid.Pixel(s.to-d.raster.BlankingRise))
	sent := w.half[0][0]
	copy(sent, x)
	d.emphasis.Apply(x)
	rest := signal.Rest.Frequency.Hertz()
	d.restorer.restore(x, sent, float32((d.Lowest-rest)/signal.Deviation), float32((d.Highest-rest)/signal.Deviation))

	d.trap.Resample(w.wide[0], s.composite, dsp.Timebase{Step: 1})
	copy(s.composite, w.wide[0])
}

// discriminate sets dst to the radians that z turns from the sample before to
// the one after. It ignores amplitude, so it is the limiter too.
func discriminate(dst []float32, z pair) {
	dst[0], dst[len(dst)-1] = 0, 0
	for x := 1; x < len(dst)-1; x++ {
		re, im, reBefore, imBefore := z[0][x+1], z[1][x+1], z[0][x-1], z[1][x-1]
		dst[x] = angle(complex(re*reBefore+im*imBefore, im*reBefore-re*imBefore))
	}
}

// angle is the phase of z to 2·10⁻⁵ radians. A legal carrier turns by less than
// 1.1, and beyond a quarter cycle, where only noise goes, the result stays there.
func angle(z complex64) float32 {
	x, y := max(real(z), 0), imag(z)
	size := float32(math.Sqrt(float64(x*x + y*y)))
	// The tangent of half the angle, and Hastings's polynomial for its arctangent.
	t := y / (size + x + math.SmallestNonzeroFloat32)
	s := t * t
	return 2 * t * (0.9998660 + s*(-0.3302995+s*(0.1801410+s*(-0.0851330+s*0.0208351))))
}

// delayed returns the output of the delay line, which is nothing if the field
// has no other line to give.
func delayed(w *worker, scans []scan, i int) []float32 {
	if other := neighbour(scans, i, -1); other != &scans[i] {
		return other.separated[0]
	}
	clear(w.half[1][0])
	return w.half[1][0]
}

// changeOver is the usual receiver: a double changeover switch sends the direct
// and the delayed signal each to its own input of the matrix.
func (d *secamDecoder) changeOver(w *worker, scans []scan, i int, _ *receiver.Field) {
	s := &scans[i]
	var signals pair
	signals[s.Signal], signals[1-s.Signal] = s.separated[0], delayed(w, scans, i)
	for k, weights := range d.inverse {
		dsp.Scale(s.colour[k], signals[0], weights[0], 0)
		dsp.AddScaled(s.colour[k], signals[1], weights[1])
	}
}

// addAndSubtract is the sum-and-difference receiver. The adder gives A1 + A2 on
// every line. The subtractor gives A1 − A2 and A2 − A1 in turn, which the one
// switch puts right.
func (d *secamDecoder) addAndSubtract(w *worker, scans []scan, i int, _ *receiver.Field) {
	s, sum, difference := &scans[i], w.half[0][0], w.half[0][1]
	late := delayed(w, scans, i)
	for x, direct := range s.separated[0] {
		sum[x], difference[x] = direct+late[x], direct-late[x]
	}
	polarity := float32(1 - 2*s.Signal)
	for k, weights := range d.inverse {
		dsp.Scale(s.colour[k], sum, (weights[0]+weights[1])/2, 0)
		dsp.AddScaled(s.colour[k], difference, polarity*(weights[0]-weights[1])/2)
	}
}
